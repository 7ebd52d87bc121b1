// Moves a type by dragging, by the arrow keys or by its buttons, and saves the order without leaving the page.
(() => {
  const form = document.getElementById("order");
  const list = form.querySelector("ol");
  const rows = () => [...list.children];
  const order = () => JSON.stringify(rows().map((row) => row.dataset.id));
  let saving = Promise.resolve(), saved = order();

  // The other rows are moved, since moving this one would take the focus and the pointer from it.
  function moveTo(row, position) {
    const others = rows().filter((other) => other !== row);
    if (position < 0 || position > others.length || rows()[position] === row) return;
    row.before(...others.slice(0, position));
    row.after(...others.slice(position));
  }

  function markEnds() {
    for (const button of list.querySelectorAll("[data-step]")) {
      const beyond = rows().indexOf(button.closest("li")) + Number(button.dataset.step);
      button.disabled = false;
      button.setAttribute("aria-disabled", !rows()[beyond]);
    }
  }

  async function send(row) {
    const sent = order();
    if (sent === saved) return;
    const body = new URLSearchParams({ was: form.elements.was.value, order: sent });
    const response = await fetch(form.action, { method: "POST", body });
    if (!response.ok) throw new Error(response.statusText);
    const answer = new DOMParser().parseFromString(await response.text(), "text/html");
    form.elements.was.value = answer.getElementById("order").elements.was.value;
    saved = sent;
    const position = `${JSON.parse(sent).indexOf(row.dataset.id) + 1} of ${rows().length}`;
    document.getElementById("moved").textContent = `Saved: ${row.dataset.name} is now ${position}.`;
  }

  // Sent again as a plain form, the order gets a page that says why it is refused.
  function explain() {
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "order", value: order() }));
    form.submit();
    return new Promise(() => {});
  }

  function settle(row) {
    markEnds();
    saving = saving.then(() => send(row)).catch(explain);
  }

  function step(event, by) {
    event.preventDefault();
    const row = event.target.closest("li");
    moveTo(row, rows().indexOf(row) + by);
    row.scrollIntoView({ block: "nearest" });
    settle(row);
  }

  function drag(handle, start) {
    const row = handle.closest("li"), origin = rows().indexOf(row), during = new AbortController();
    const on = (target, type, act) => target.addEventListener(type, act, { signal: during.signal });
    let y = start.clientY;
    const follow = () => {
      const above = rows().filter((other) => {
        const box = other.getBoundingClientRect();
        return other !== row && box.top + box.height / 2 < y;
      });
      moveTo(row, above.length);
    };
    const scrolling = setInterval(() => {
      if (y !== start.clientY && (y < 50 || y > innerHeight - 50)) scrollBy(0, y < 50 ? -12 : 12);
    }, 16);
    const end = (keep) => {
      during.abort();
      clearInterval(scrolling);
      row.classList.remove("dragged");
      if (!keep) moveTo(row, origin);
      settle(row);
    };
    handle.setPointerCapture(start.pointerId);
    row.classList.add("dragged");
    on(handle, "pointermove", (event) => { y = event.clientY; follow(); });
    on(window, "scroll", follow);
    on(handle, "pointerup", () => end(true));
    on(handle, "pointercancel", () => end(false));
    on(window, "keydown", (event) => event.key === "Escape" && end(false));
  }

  for (const handle of list.querySelectorAll(".handle")) {
    handle.hidden = false;
    handle.addEventListener("pointerdown", (event) => event.button === 0 && drag(handle, event));
    handle.addEventListener("keydown", (event) => {
      const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (by) step(event, by);
    });
  }
  for (const button of list.querySelectorAll("[data-step]")) {
    button.addEventListener("click", (event) => step(event, Number(button.dataset.step)));
  }
  document.getElementById("how").hidden = false;
  markEnds();
})();
