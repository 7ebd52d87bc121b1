// Pan and zoom for the picture of related items, which is whole without this script.
// The plain wheel and an upright swipe are left alone, so the page always scrolls.
(() => {
  "use strict";

  const STEP = 1.4;
  const CLOSEST = 5;
  const KEY_PAN = 60;
  const DRAG_FROM = 5; // pixels; less is a click
  const RING = 10; // pixels of room for the focus ring
  const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  const ZOOMS = { "+": STEP, "=": STEP, "-": 1 / STEP, 0: 0 };

  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

  // The part of one drawing that is shown. Its methods take screen pixels.
  class View {
    constructor(svg) {
      const { width, height } = svg.viewBox.baseVal;
      Object.assign(this, { svg, width, height, x: 0, y: 0, scale: 1 });
    }

    // Returns whether anything moved.
    pan(right, down) {
      const unit = this.width / this.scale / this.svg.getBoundingClientRect().width;
      const { x, y } = this;
      this.show(x - right * unit, y - down * unit);
      return this.x !== x || this.y !== y;
    }

    // Keeps still the given point, or else the middle of what is on the screen.
    zoom(factor, point) {
      const frame = this.svg.getBoundingClientRect();
      const [x, y] = point ?? [
        frame.left + frame.width / 2,
        (Math.max(frame.top, 0) + Math.min(frame.bottom, innerHeight)) / 2,
      ];
      const scale = clamp(this.scale * factor, 1, CLOSEST);
      const shift = (this.width / frame.width) * (1 / this.scale - 1 / scale);
      this.scale = scale;
      this.show(this.x + (x - frame.left) * shift, this.y + (y - frame.top) * shift);
    }

    reveal(node) {
      const frame = this.svg.getBoundingClientRect();
      const box = node.getBoundingClientRect();
      this.pan(
        Math.max(frame.left + RING - box.left, Math.min(frame.right - RING - box.right, 0)),
        Math.max(frame.top + RING - box.top, Math.min(frame.bottom - RING - box.bottom, 0)),
      );
      node.scrollIntoView({ block: "nearest" });
    }

    show(x, y) {
      const [width, height] = [this.width / this.scale, this.height / this.scale];
      this.x = clamp(x, 0, this.width - width);
      this.y = clamp(y, 0, this.height - height);
      this.svg.setAttribute("viewBox", `${this.x} ${this.y} ${width} ${height}`);
      this.svg.classList.toggle("zoomed", this.scale > 1);
    }
  }

  // One pointer drags; two pinch and drag.
  function followPointers(view) {
    const { svg } = view;
    const pointers = new Map();
    let travelled = 0;

    const grip = () => {
      const [a, b = a] = pointers.values();
      return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, span: Math.hypot(a.x - b.x, a.y - b.y) };
    };

    svg.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      if (!pointers.size) travelled = 0;
      pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    });
    addEventListener("pointermove", (event) => {
      if (!pointers.has(event.pointerId)) return;
      const before = grip();
      pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
      const now = grip();
      travelled += Math.hypot(now.x - before.x, now.y - before.y);
      if (before.span && now.span) view.zoom(now.span / before.span, [before.x, before.y]);
      view.pan(now.x - before.x, now.y - before.y);
    });
    for (const end of ["pointerup", "pointercancel"]) {
      addEventListener(end, (event) => pointers.delete(event.pointerId));
    }
    // Otherwise the browser would take two fingers that move up or down as a scroll.
    svg.addEventListener("touchmove", (event) => {
      if (event.touches.length > 1 && event.cancelable) event.preventDefault();
    }, { passive: false });
    svg.addEventListener("dragstart", (event) => event.preventDefault());
    svg.addEventListener("click", (event) => {
      if (event.detail && travelled > DRAG_FROM) event.preventDefault();
    });
    // A pinch on a touchpad arrives as Ctrl with the wheel.
    svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      view.zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 100), [event.clientX, event.clientY]);
    }, { passive: false });
  }

  function tools(zoom) {
    const bar = Object.assign(document.createElement("div"), { className: "picture-tools" });
    for (const [text, name, key] of [["+", "Zoom in", "+"], ["−", "Zoom out", "-"], ["Fit", "Fit the picture", "0"]]) {
      const button = Object.assign(document.createElement("button"), { type: "button", textContent: text });
      button.title = `${name} (${key})`;
      button.setAttribute("aria-label", name);
      button.addEventListener("click", () => zoom(ZOOMS[key]));
      bar.append(button);
    }
    return bar;
  }

  for (const figure of document.querySelectorAll("figure.picture")) {
    const views = [...figure.querySelectorAll("svg.drawing")].map((svg) => new View(svg));
    const shown = () => views.find((view) => view.svg.getBoundingClientRect().width);
    views.forEach(followPointers);
    figure.classList.add("movable");
    figure.prepend(tools((factor) => shown().zoom(factor)));

    figure.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key in ZOOMS) {
        shown().zoom(ZOOMS[event.key]);
        event.preventDefault();
      } else if (event.key in ARROWS && shown().pan(...ARROWS[event.key].map((way) => way * KEY_PAN))) {
        event.preventDefault(); // at the picture's edge, the key scrolls the page again
      }
    });
    figure.addEventListener("focusin", ({ target }) => {
      if (target.matches(".zoomed a:focus-visible")) shown().reveal(target);
    });
  }
})();
