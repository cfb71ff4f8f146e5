// Draws the map. Marks of one style share a few long paths, which keeps vast networks quick.

const MARKS_PER_PATH = 200;
const MOST_NAMED = 14; // of a proof's stops, of the hazard areas, or of the places in trouble
const MOST_CROSSES = 12; // beyond it, links and what is in substations go without
// What a click takes first, of all that is under the pointer.
const PICKING = [
  "control_center",
  "pmu",
  "gateway",
  "carrier_node",
  "substation",
  "shared_risk",
  "carrier_link",
  "access_link",
  "power_line",
];

const isRisk = (part) => part.kind === "shared_risk";

class Drawing {
  constructor(view, legend) {
    this.view = view;
    this.legend = legend;
    this.backdrop = projection && new Backdrop(view);
    this.places = [...places].sort((a, b) => namingOrder(a) - namingOrder(b));
  }

  // `state` is what `survey` found, with the reader's `failed`, `discs`, `chosen`, `judged` and `storm`,
  // the protected buses in `safe`, and what `busesInTrouble` found.
  draw(state) {
    const { view, backdrop } = this;
    this.size = this.markSize();
    this.outlines = new Outlines(view, this.size);
    this.marks = new Map([...LAYERS.keys()].map((style) => [style, []]));
    this.used = new Set();
    this.shown = [];
    this.trouble = troubleStyles(state);
    this.troubleSize = this.troubleMarkSize();
    this.sites = siteStyles(state);
    for (const part of parts) if (inService(part, state.day)) this.addPart(part, state);
    this.addOutcome(state);
    for (const disc of state.discs) this.add("disc", this.outlines.onScreen([ringOf(disc)]));
    const ranks = this.addWorst(state.storm?.worst ?? []);
    for (const [pmu, style] of this.sites) this.mark(style, pmu);
    if (state.chosen) this.addProof(state);
    view.svg.style.setProperty("--size", this.size);
    view.svg.style.setProperty("--trouble", this.troubleSize);
    const [width, height] = view.size;
    const layers = [
      ...(backdrop ? [backdrop.earth()] : []),
      ...(state.storm ? backdrop.shading(state.storm) : []),
      ...this.paths(),
      ...this.names(state, ranks),
      ...ranks.map(({ x, y }, n) =>
        svgElement("text", { x, y: y + 4, class: "middle rank" }, n + 1),
      ),
      ...(backdrop ? backdrop.scaleBar() : []),
    ];
    view.svg.replaceChildren(svgElement("svg", { class: "ink", width, height }, ...layers));
    this.legend.show(this.used);
  }

  markSize() {
    const { view } = this;
    const weight = (place) => (place.kind === "substation" ? 0.3 : 1);
    const inView = places.filter(
      (place) => (place.host ?? place).at && view.holds(view.toScreen((place.host ?? place).at)),
    );
    const crowd = inView.reduce(
      (sum, place) => sum + (place.host && place.kind !== "pmu" ? 0 : weight(place)),
      1,
    );
    return (
      Math.round(clamped(Math.sqrt((view.size[0] * view.size[1]) / crowd) / 4.6, 3.5, 14)) / 10
    );
  }

  troubleMarkSize() {
    const { view, outlines } = this;
    const inView = [...this.trouble.keys()].filter((bus) => view.holds(outlines.point(bus)));
    const room = Math.sqrt((view.size[0] * view.size[1]) / (inView.length + 1));
    return Math.round(clamped(Math.max(room / 9, 9 * this.size), 3.5, 12)) / 10;
  }

  // Says whether the layer is shown.
  add(style, lines) {
    const inView = lines.filter((line) => this.view.touches(line));
    if (inView.length) this.used.add(style);
    if (this.legend.hidden.has(style)) return false;
    if (inView.length) this.marks.get(style).push(inView.map(traced).join(""));
    return true;
  }

  mark(style, part) {
    if (this.outlines.of(part).length) this.add(style, [[this.outlines.middle(part)]]);
  }

  addPart(part, state) {
    if (hasBattery(part, state.day)) this.mark("battery", part);
    if (state.safe.has(part)) this.mark("protected", part);
    if (part.kind === "pmu" && this.trouble.has(part.host) && !this.legend.hidden.has("pmu"))
      this.mark("inset", part);
    if (part.kind === "carrier_node" && part.host?.kind === "substation") {
      this.shown.push(part); // the mark of its bus stands for it
      return;
    }
    const style = this.styleOf(part, state);
    const lines = style && this.outlines.of(part);
    if (part.polygons) {
      if (
        part.polygons.map((rings) => this.add(style, this.outlines.onScreen(rings))).includes(true)
      )
        this.shown.push(part);
    } else if (style && this.add(style, lines)) this.shown.push(part);
  }

  styleOf(part, { down, seen, day }) {
    if (part.polygons) return "hazard";
    if (isRisk(part)) {
      const laid = part.members.filter((link) => inService(link, day));
      return part.stretches && laid.length > 1 ? "duct" : null;
    }
    if (part.ends && down.has(part)) return "severed";
    if (isStub(part)) return "stub";
    if (part.kind === "substation")
      return this.trouble.get(part) ?? (seen.has(part) ? part.kind : "unasked");
    return part.bought ? "bought" : (part.style ?? part.kind);
  }

  addOutcome({ cut, late, down, failed, held, day }) {
    const standing = (group) => group.places.filter((pmu) => inService(pmu, day));
    for (const pmu of cut.flatMap(standing)) this.mark("cut", pmu);
    for (const pmu of late.flatMap(standing)) this.mark("late", pmu);
    const major = (part) => isLandmark(part.node ?? part) || part.kind === "control_center";
    for (const part of held) if (!isRisk(part)) this.mark("held", part);
    const heldAnyway = new Set(held);
    const more = [...down].filter((part) => !heldAnyway.has(part));
    const crossed = more.length <= MOST_CROSSES ? more : new Set([...failed, ...more.filter(major)]);
    for (const part of [...crossed].filter((each) => inService(each, day))) {
      if (!this.legend.hidden.has("failed")) this.mark("casing", part);
      this.mark("failed", part);
    }
  }

  // Returns where their ranks go.
  addWorst(worst) {
    const shown = worst.filter(({ disc }) =>
      this.add("worst", this.outlines.onScreen([ringOf(disc)])),
    );
    return shown.map(({ disc }) => {
      const [x, y] = this.view.toScreen(ringOf(disc)[0]);
      return { x, y: y - 9, half: 6 };
    });
  }

  addProof({ chosen, final, day }) {
    for (const place of chosen.places)
      if (final ? !isRetired(place, day) : inService(place, day)) this.mark("chosen", place);
    if (!final) return;
    const whole = (link) =>
      isStub(link) ? [link.ends.map((end) => this.outlines.point(end))] : this.outlines.of(link);
    chosen.paths.forEach((path, number) => {
      const nodes = path
        .filter((part) => part.kind === "carrier_node")
        .map((node) => this.outlines.point(node));
      this.add(routeStyle(number), [
        ...path.filter((part) => part.ends).flatMap(whole),
        ...(atlas.ideal ? [nodes] : []),
      ]);
    });
    for (const part of chosen.breaking) {
      if (part.polygons) this.add("breaking-area", this.outlines.of(part));
      else for (const member of part.members ?? [part]) this.mark("breaking", member);
    }
  }

  *paths() {
    for (const [style, marks] of this.marks) {
      const size = BUS_TROUBLE.includes(style) || style === "inset" ? this.troubleSize : this.size;
      const shape = SHAPES[style]?.(size) ?? "";
      const each = AREAS.includes(style) ? 1 : MARKS_PER_PATH; // areas that overlap would cancel out
      for (let first = 0; first < marks.length; first += each) {
        const d = marks.slice(first, first + each).join(shape) + shape;
        yield svgElement("path", { class: style, d });
      }
    }
  }

  names({ chosen, final, day, lost, late, dark, unseen }, ranks) {
    const [width, height] = this.view.size;
    const corners = [
      { x: 80, y: height - 24, half: 75 },
      ...[20, 50, 80, 105].map((y) => ({ x: width - 28, y, half: 24 })),
    ];
    const few = (some) => (new Set(some).size <= MOST_NAMED ? some : []);
    const stops = chosen && final ? chosen.paths.flat().filter((part) => part.hops) : [];
    const troubled = [
      dark,
      unseen,
      [...lost, ...late].flatMap((group) => group.places),
      [...this.sites.keys()].filter((pmu) => this.sites.get(pmu) !== "unbuilt"),
      [...this.trouble.keys()],
    ];
    const urgent = [
      ...aside,
      ...ofKind("control_center"),
      ...(chosen?.places ?? []),
      ...few(stops),
      ...few(this.shown.filter((part) => part.polygons)),
      ...troubled.flatMap(few),
    ];
    const others = this.places.filter((place) => inService(place, day));
    return labels(urgent, others, this.outlines, [...ranks, ...corners], this.trouble);
  }

  middle(part) {
    return this.outlines.middle(part);
  }

  // All that is under the pointer. Places win over the links that meet at them.
  find(point) {
    const isLine = (part) => Boolean(part.ends) || isRisk(part);
    return this.shown
      .map((part) => ({ part, gap: this.outlines.distance(part, point) }))
      .filter(({ part, gap }) => gap <= (isLine(part) ? 5 : 4 + 5 * this.size))
      .sort(
        (a, b) =>
          isLine(a.part) - isLine(b.part) ||
          Math.round(a.gap) - Math.round(b.gap) ||
          PICKING.indexOf(a.part.kind) - PICKING.indexOf(b.part.kind),
      )
      .map(({ part }) => part);
  }
}

// Without the points that are too close to the one before to be seen.
function traced(line) {
  let last = [Infinity, Infinity];
  const kept = line.filter((point, i) => {
    const far = Math.abs(point[0] - last[0]) + Math.abs(point[1] - last[1]) > 1.5;
    if (far) last = point;
    return far || i + 1 === line.length;
  });
  return `M${kept.map(([x, y]) => `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`).join("L")}`;
}
