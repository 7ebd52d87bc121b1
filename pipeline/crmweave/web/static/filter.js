// Search on a static site: hides the items that lack one of the words typed.
const form = document.querySelector("form[role=search]");
const outcome = document.querySelector("[role=status]");
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const rows = Array.from(document.querySelectorAll(".listing li"), (row) => [row, plain(row.textContent)]);

function narrow() {
  const words = plain(form.q.value).split(/\s+/);
  let shown = 0;
  for (const [row, text] of rows) {
    row.hidden = !words.every((word) => text.includes(word));
    if (!row.hidden) shown += 1;
  }
  outcome.textContent = `${shown.toLocaleString("en")} ${shown === 1 ? "item" : "items"}`;
}

form.hidden = false;
form.q.value = new URLSearchParams(location.search).get("q") ?? "";
form.addEventListener("input", narrow);
form.addEventListener("submit", (event) => event.preventDefault());
narrow();
