// Draws the map. Marks of one style share a few long paths, which keeps vast networks quick.

const MARKS_PER_PATH = 200;
const MOST_LABELS = 45;
const ROUTE_STYLES = 3;

const circle = (r) => `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const SHAPES = {
  carrier_node: (s) => circle(3.4 * s),
  gateway: (s) => `m${-4 * s} ${-4 * s}h${8 * s}v${8 * s}h${-8 * s}z`,
  pmu: (s) => `m0 ${-5 * s}l${4.6 * s} ${8 * s}h${-9.2 * s}z`,
  control_center: () => "m0-8l8 8-8 8-8-8z",
  dark: (s) => circle(Math.max(8 * s, 5)),
  failed: () => "m-5-5l10 10m0-10l-10 10",
  breaking: () => circle(12),
  chosen: () => "m-10-10h20v20h-20z",
};
// From the bottom layer to the top.
const LAYERS = new Map([
  ["branch", "Power line"],
  ["access_link", "Access link"],
  ["carrier_link", "Carrier link"],
  ["severed", null],
  ["route route0", null],
  ["route route1", null],
  ["route route2", null],
  ["dark", "Group cut off"],
  ["carrier_node", "Carrier node"],
  ["pmu", "PMU"],
  ["gateway", "Gateway"],
  ["control_center", "Control center"],
  ["chosen", "Chosen group"],
  ["breaking", "Breaking set"],
  ["failed", "Failed"],
]);
const routeStyle = (number) => `route route${number % ROUTE_STYLES}`;
const bareName = (part) => part.name.slice(part.kind.length + 1);

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function swatch(style, width = 22) {
  const d = SHAPES[style] ? `M11 6${SHAPES[style](1)}` : `M2 6H${width - 2}`;
  const large = ["control_center", "dark", "breaking", "chosen"].includes(style);
  const viewBox = large ? "-6 -3 34 18" : `0 0 ${width} 12`;
  return svgElement(
    "svg",
    { class: "ink", viewBox, "aria-hidden": true },
    svgElement("path", { class: style, d }),
  );
}

class Drawing {
  constructor(view) {
    this.view = view;
    this.shown = [];
    this.places = parts.filter((part) => part.at);
    // Parallel links bow out to alternate sides, so that each can be seen and clicked.
    const seen = new Map();
    for (const link of ofKind("carrier_link")) {
      const [a, b] = link.ends.map((end) => String(end.at));
      const key = [a, b].sort().join(" ");
      const nth = seen.get(key) ?? 0;
      seen.set(key, nth + 1);
      link.bow = 14 * Math.ceil(nth / 2) * (nth % 2 ? 1 : -1) * (a < b ? 1 : -1);
    }
  }

  // A point for a place, and two or three for a link. A gateway sits beside its node.
  outline(part) {
    if (part.at) return [this.view.toScreen(part.at)];
    if (part.node) {
      const [x, y] = this.view.toScreen(part.node.at);
      return [[x + 7 * this.size, y - 7 * this.size]];
    }
    const [a, b] = part.ends.map((end) => this.outline(end)[0]);
    if (!part.bow) return [a, b];
    const reach = part.bow / (Math.hypot(b[0] - a[0], b[1] - a[1]) || 1);
    return [
      a,
      [(a[0] + b[0]) / 2 - (b[1] - a[1]) * reach, (a[1] + b[1]) / 2 + (b[0] - a[0]) * reach],
      b,
    ];
  }

  middle(part) {
    const points = this.outline(part);
    if (points.length !== 2) return points[points.length >> 1];
    return [0, 1].map((axis) => (points[0][axis] + points[1][axis]) / 2);
  }

  draw(state, chosen) {
    const { view } = this;
    const inView = this.places.filter((part) => view.touches([view.toScreen(part.at)]));
    const room = Math.sqrt((view.size[0] * view.size[1]) / (inView.length + 1));
    this.size = Math.round(Math.min(Math.max(room / 6, 3), 14)) / 10;
    this.marks = new Map([...LAYERS.keys()].map((style) => [style, []]));
    this.shown = parts.filter((part) => !part.members && inService(part, state.day));
    for (const branch of atlas.branches)
      this.add(
        "branch",
        branch.map((spot) => view.toScreen(spot)),
      );
    for (const part of this.shown) this.addPart(part, state);
    const standing = (group) => group.pmus.filter((pmu) => inService(pmu, state.day));
    for (const pmu of state.dark.flatMap(standing)) this.add("dark", this.outline(pmu));
    for (const pmu of chosen ? standing(chosen) : []) this.add("chosen", this.outline(pmu));
    const proved = chosen && state.final; // a proof holds for the final network only
    if (proved) this.addProof(chosen);
    const named = inView.length <= MOST_LABELS ? inView : ofKind("control_center");
    const wanted = [...(proved ? chosen.paths.flat() : []), ...named];
    view.svg.style.setProperty("--size", this.size);
    const labels = this.labels(wanted.filter((part) => part.at && inService(part, state.day)));
    view.svg.replaceChildren(svgElement("g", { class: "ink" }, ...this.paths(), ...labels));
  }

  add(style, points) {
    if (!this.view.touches(points)) return;
    const through = points.map(([x, y]) => `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`);
    this.marks.get(style).push(`M${through.join("L")}`);
  }

  addPart(part, state) {
    const down = state.down.has(part);
    this.add(down && part.ends ? "severed" : part.kind, this.outline(part));
    if (down) this.add("failed", [this.middle(part)]);
  }

  addProof(group) {
    group.paths.forEach((path, number) => {
      const points = path.filter((part) => !part.ends || part.bow).map((part) => this.middle(part));
      this.add(routeStyle(number), points);
    });
    for (const part of takenDown(group.breaking)) this.add("breaking", [this.middle(part)]);
  }

  *paths() {
    for (const [style, marks] of this.marks) {
      const shape = SHAPES[style]?.(this.size) ?? "";
      for (let first = 0; first < marks.length; first += MARKS_PER_PATH) {
        const d = marks.slice(first, first + MARKS_PER_PATH).join(shape) + shape;
        yield svgElement("path", { class: style, d });
      }
    }
  }

  // Names, as far as they don't run into each other.
  *labels(places) {
    const taken = [];
    for (const part of new Set(places)) {
      const name = bareName(part).replace(/^(.{24}).{2,}$/su, "$1…");
      const half = 3.2 * name.length;
      const [at, y] = this.middle(part);
      const x = Math.min(Math.max(at, half), this.view.size[0] - half);
      const clear = taken.every(
        (box) => Math.abs(box.x - x) > box.half + half || Math.abs(box.y - y) > 13,
      );
      if (!clear || !this.view.touches([[at, y]])) continue;
      taken.push({ x, y, half });
      yield svgElement("text", { x, y: y + 23, class: "middle" }, name);
    }
  }

  // The part under the pointer. Places win over the links that meet at them.
  find(point) {
    let [best, least] = [null, Infinity];
    for (const part of this.shown) {
      const gap = distance(point, this.outline(part));
      const score = part.ends ? gap + 100 : gap;
      if (gap <= (part.ends ? 6 : 4 + 5 * this.size) && score < least)
        [best, least] = [part, score];
    }
    return best;
  }
}

function distance([x, y], points) {
  const gaps = points.map(([ax, ay], i) => {
    const [bx, by] = points[i + 1] ?? points[i];
    const [dx, dy] = [bx - ax, by - ay];
    const along = Math.min(
      Math.max(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1), 0),
      1,
    );
    return Math.hypot(x - ax - along * dx, y - ay - along * dy);
  });
  return Math.min(...gaps);
}
