// Presses a form's Find, Preview or Test button as you type, and takes the marked regions from the answer.
(() => {
  const form = document.querySelector("form[data-live]");
  const watched = form.dataset.live.split(" ");
  let timer, busy = false, stale = false;

  async function look() {
    stale = busy;
    if (busy) return;
    busy = true;
    try {
      const body = new URLSearchParams(new FormData(form));
      body.set("do", "look");
      const response = await fetch(location.href, { method: "POST", body });
      if (response.ok && !stale) show(new DOMParser().parseFromString(await response.text(), "text/html"));
    } catch {
      // The server has stopped, which saving will show.
    }
    busy = false;
    if (stale) look();
  }

  function show(answer) {
    const chosen = form.querySelector("[type=radio]:checked");
    const focused = chosen === document.activeElement;
    for (const region of form.querySelectorAll("[data-region]")) {
      const fresh = answer.getElementById(region.id);
      // Left alone if it is the same, so that a screen reader does not read it out again.
      if (fresh && fresh.textContent !== region.textContent) region.replaceChildren(...fresh.childNodes);
    }
    // An item may have been chosen while the answer was on its way.
    const again = chosen && [...form.querySelectorAll("[type=radio]")].find((radio) => radio.value === chosen.value);
    if (again) again.checked = true;
    if (again && focused) again.focus();
  }

  form.querySelector("[value=look]").remove();
  form.addEventListener("input", (event) => {
    if (!watched.includes(event.target.name)) return;
    clearTimeout(timer);
    timer = setTimeout(look, 250);
  });
  form.querySelector("[type=search]")?.addEventListener("keydown", (event) => {
    if (event.key === "Enter") event.preventDefault();
  });
})();
