// The marks that the map is drawn with, and its legend.

const ROUTE_STYLES = 3;
const SHADES = 5;

const circle = (r) => `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const square = (r) => `m${-r} ${-r}h${2 * r}v${2 * r}h${-2 * r}z`;
const diamond = (r) => `m0 ${-r}l${r} ${r} ${-r} ${r} ${-r} ${-r}z`;
const triangle = (r) => `m0 ${-1.1 * r}l${r} ${1.8 * r}h${-2 * r}z`;
const CROSS = "m-4-4l8 8m0-8l-8 8";
const STAR = "m0-10l2.6 6.4 6.9.5-5.2 4.5 1.6 6.7-5.9-3.6-5.9 3.6 1.6-6.7-5.2-4.5 6.9-.5z";
const SHAPES = {
  substation: (s) => circle(2 * s),
  protected: (s) => circle(Math.max(5.6 * s, 2.2)),
  unasked: (s) => circle(2.4 * s),
  carrier_node: (s) => circle(2.8 * s),
  gateway: (s) => square(3.6 * s),
  pmu: (s) => triangle(3.8 * s),
  unbuilt: (s) => triangle(3.8 * s),
  inset: (s) => triangle(2.8 * s),
  control_center: () => STAR,
  cut: (s) => circle(Math.max(9 * s, 5)),
  late: (s) => circle(Math.max(9 * s, 5)),
  dark: (s) => circle(6 * s),
  unseen: (s) => circle(6 * s),
  exposed: (s) => diamond(7 * s),
  "bus-fails": (s) => diamond(8.5 * s),
  "site-fails": (s) => square(Math.max(8.5 * s, 5)),
  "site-unproved": (s) => square(Math.max(8.5 * s, 5)),
  "site-pending": (s) => square(6 * s),
  battery: (s) => `m${5 * s} ${-7 * s}h${3 * s}v${5.5 * s}h${-3 * s}z`,
  held: (s) => {
    const arm = Math.max(4 * s, 2);
    return `m${-arm} ${-arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`;
  },
  casing: () => CROSS,
  failed: () => CROSS,
  breaking: () => circle(12),
  chosen: () => square(12),
};
const AREAS = ["hazard", "worst", "disc"];
// These are sized by how many of them there are, so that a few stand out in a vast network too.
const BUS_TROUBLE = ["dark", "unseen", "bus-fails", "exposed"];
const FIRST_IN_LEGEND = [...BUS_TROUBLE, "cut", "late", "site-fails", "site-unproved"];
const LARGE = ["control_center", "cut", "late", "site-fails", "site-unproved", "bus-fails"];
// From the bottom layer to the top, with their words in the legend.
const LAYERS = new Map([
  ["hazard", "Hazard area"],
  ["protected", "Bus that is protected"],
  ["duct", "Shared duct"],
  ["power_line", bands.length ? "Power line, voltage not known" : "Power line"],
  ...bands.map(({ style, words }) => [style, words]).reverse(),
  ["access_link", "Access link"],
  ["stub", "Link to a node with no place"],
  ["carrier_link", "Carrier link"],
  ["bought", "Carrier link, bought"],
  ["severed", "Failed link or line"],
  ["route route0", null],
  ["route route1", null],
  ["route route2", null],
  ["site-pending", "Site with work pending"],
  ["cut", "Cut off"],
  ["late", "Late"],
  ["substation", "Bus that is seen"],
  ["unasked", "Bus that need not be seen"],
  ["carrier_node", "Carrier node"],
  ["unbuilt", "PMU not yet built"],
  ["gateway", "Gateway"],
  ["pmu", "PMU"],
  ["battery", "Bought battery"],
  ["exposed", "Exposed bus: seen, but not protected"],
  ["bus-fails", "Exposed bus that fails its proof"],
  ["unseen", "Dark bus: no PMU sees it"],
  ["dark", "Bus that goes dark"],
  ["inset", null], // a PMU, drawn again over the mark of its bus
  ["held", "Down under the condition"],
  ["worst", "Worst places, by rank"],
  ["disc", "Dropped disc"],
  ["control_center", "Control center"],
  ["site-unproved", "Site that is unproved"],
  ["site-fails", "Site that fails its proof"],
  ["chosen", "Chosen"],
  ["breaking", "Breaking set"],
  ["breaking-area", "Area in the breaking set"],
  ["casing", null], // white, so that a cross shows among dark buses
  ["failed", "Failed"],
]);
const routeStyle = (number) => `route route${number % ROUTE_STYLES}`;

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function swatch(style, width = 22) {
  const shape = AREAS.includes(style)
    ? circle(5.4)
    : style.startsWith("shade")
      ? square(6)
      : SHAPES[style]?.(1);
  const d = shape ? `M11 6${shape}` : `M2 6H${width - 2}`;
  const huge = style === "breaking" || style === "chosen";
  const viewBox = huge ? "-11 -7 44 26" : LARGE.includes(style) ? "-4 -2 30 16" : `0 0 ${width} 12`;
  return svgElement(
    "svg",
    { class: "ink", viewBox, "aria-hidden": true },
    svgElement("path", { class: style, d }),
  );
}

// An entry for each layer in use. A click hides the layer, or shows it again.
class Legend {
  constructor(list, changed) {
    this.hidden = new Set();
    this.items = new Map();
    for (const [style, words] of [...LAYERS].filter(([, words]) => words)) {
      const onclick = () => {
        if (!this.hidden.delete(style)) this.hidden.add(style);
        entry.setAttribute("aria-pressed", !this.hidden.has(style));
        changed();
      };
      const entry = element(
        "button",
        { type: "button", ariaPressed: "true", onclick },
        swatch(style),
        words,
      );
      this.items.set(style, element("li", {}, entry));
    }
    const styles = [...this.items.keys()];
    const ordered = new Set([...FIRST_IN_LEGEND, ...styles.filter((style) => SHAPES[style]), ...styles]);
    list.append(...[...ordered].map((style) => this.items.get(style)));
  }

  show(used) {
    for (const [style, item] of this.items) item.hidden = !used.has(style);
  }
}
