// Which part of the map is in view, and the gestures that change it.

class Viewport {
  constructor(svg, spots, changed) {
    this.svg = svg;
    this.changed = changed;
    this.extent = [0, 1].map((axis) => spots.reduce((most, spot) => Math.max(most, spot[axis]), 0));
    this.zoom = 1;
    this.center = this.extent.map((length) => length / 2);
    this.measure();
    this.listen();
  }

  measure() {
    const MARGIN = 64;
    this.size = [this.svg.clientWidth, this.svg.clientHeight];
    this.svg.setAttribute("viewBox", `0 0 ${this.size.join(" ")}`);
    const fits = this.size.map((side, axis) => (side - MARGIN) / Math.max(this.extent[axis], 0.1));
    this.fitted = Math.max(Math.min(...fits), 1);
  }

  get scale() {
    return this.fitted * this.zoom;
  }

  toScreen([x, y]) {
    const { center, scale, size } = this;
    return [(x - center[0]) * scale + size[0] / 2, (y - center[1]) * scale + size[1] / 2];
  }

  // Whether any of a line or a point may be in view.
  touches(points) {
    const within = (side, axis) =>
      points.some((point) => point[axis] > -20) && points.some((point) => point[axis] < side + 20);
    return this.size.every(within);
  }

  pointer(event) {
    const box = this.svg.getBoundingClientRect();
    return [
      event.clientX - box.left - this.svg.clientLeft,
      event.clientY - box.top - this.svg.clientTop,
    ];
  }

  move(pixels) {
    const moved = (at, axis) =>
      Math.min(Math.max(at - pixels[axis] / this.scale, 0), this.extent[axis]);
    this.center = this.center.map(moved);
    this.svg.classList.toggle("zoomed", this.zoom > 1);
    this.changed();
  }

  // What is under `fixed` stays there.
  magnify(factor, fixed = this.size.map((side) => side / 2)) {
    const before = this.zoom;
    this.zoom = Math.min(Math.max(before * factor, 1), 2000);
    this.move(fixed.map((at, axis) => (at - this.size[axis] / 2) * (1 - this.zoom / before)));
  }

  fit() {
    this.zoom = 1;
    this.center = this.extent.map((length) => length / 2);
    this.move([0, 0]);
  }

  listen() {
    const { svg } = this;
    let last = null;
    svg.addEventListener("pointerdown", (event) => {
      last = this.pointer(event);
      this.dragged = false;
      svg.setPointerCapture(event.pointerId);
    });
    svg.addEventListener("lostpointercapture", () => (last = null));
    svg.addEventListener("pointermove", (event) => {
      if (!last) return;
      const now = this.pointer(event);
      const step = [now[0] - last[0], now[1] - last[1]];
      this.dragged ||= Math.hypot(...step) > 4;
      if (!this.dragged) return;
      last = now;
      this.move(step);
    });
    // The wheel alone still scrolls the page. A pinch on a touchpad arrives with Ctrl.
    svg.addEventListener(
      "wheel",
      (event) => {
        if (!event.ctrlKey && !event.metaKey) return;
        event.preventDefault();
        this.magnify(
          Math.exp(-Math.min(Math.max(event.deltaY, -40), 40) / 100),
          this.pointer(event),
        );
      },
      { passive: false },
    );
    svg.addEventListener("keydown", (event) => this.press(event));
    new ResizeObserver(() => {
      this.measure();
      this.changed();
    }).observe(svg);
  }

  press(event) {
    const step = {
      ArrowLeft: [60, 0],
      ArrowRight: [-60, 0],
      ArrowUp: [0, 60],
      ArrowDown: [0, -60],
    }[event.key];
    const factor = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 }[event.key];
    if ((!step && !factor) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (step) this.move(step);
    else this.magnify(factor);
  }
}
