// The marks that the map is drawn with, and its legend.

const ROUTE_STYLES = 3;
const SHADES = 5;

const circle = (r) => `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const square = (r) => `m${-r} ${-r}h${2 * r}v${2 * r}h${-2 * r}z`;
const diamond = (r) => `m0 ${-r}l${r} ${r} ${-r} ${r} ${-r} ${-r}z`;
const SHAPES = {
  substation: (s) => circle(2 * s),
  protected: (s) => circle(Math.max(7 * s, 3.5)),
  unseen: (s) => circle(2.4 * s),
  carrier_node: (s) => circle(3.2 * s),
  housed: (s) => circle(2 * s),
  gateway: (s) => square(4 * s),
  pmu: (s) => `m0 ${-4.8 * s}l${4.4 * s} ${7.8 * s}h${-8.8 * s}z`,
  control_center: () => diamond(8),
  cut: (s) => circle(Math.max(9 * s, 5)),
  late: (s) => circle(Math.max(9 * s, 5)),
  dark: (s) => circle(Math.max(4.5 * s, 3)),
  "site-fails": (s) => square(Math.max(8.5 * s, 5)),
  "site-open": (s) => square(Math.max(8.5 * s, 5)),
  "bus-fails": (s) => diamond(Math.max(6 * s, 4)),
  "bus-open": (s) => diamond(Math.max(6 * s, 4)),
  battery: (s) => `m${5 * s} ${-7 * s}h${3 * s}v${5.5 * s}h${-3 * s}z`,
  held: (s) => {
    const arm = Math.max(4 * s, 2);
    return `m${-arm} ${-arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`;
  },
  failed: () => "m-4-4l8 8m0-8l-8 8",
  breaking: () => circle(12),
  chosen: () => square(12),
};
const AREAS = ["hazard", "worst", "disc"];
const LARGE = ["control_center", "cut", "late", "site-fails", "site-open"];
// From the bottom layer to the top, with their words in the legend.
const LAYERS = new Map([
  ["hazard", "Hazard area"],
  ["protected", "Bus that is protected"],
  ["duct", "Shared duct"],
  ["power_line", "Power line"],
  ["access_link", "Access link"],
  ["stub", "Link to a node with no place"],
  ["carrier_link", "Carrier link"],
  ["bought", "Carrier link, bought"],
  ["severed", "Failed link or line"],
  ["route route0", null],
  ["route route1", null],
  ["route route2", null],
  ["cut", "Cut off"],
  ["late", "Late"],
  ["substation", "Bus that is seen"],
  ["housed", "Substation’s own node"],
  ["unseen", "Bus that is not seen"],
  ["carrier_node", "Carrier node"],
  ["dark", "Bus that goes dark"],
  ["gateway", "Gateway"],
  ["pmu", "PMU"],
  ["battery", "Bought battery"],
  ["held", "Down under the condition"],
  ["worst", "Worst places, by rank"],
  ["disc", "Dropped disc"],
  ["control_center", "Control center"],
  ["bus-open", "Bus: pending or unproved"],
  ["site-open", "Site: pending or unproved"],
  ["bus-fails", "Bus that fails its proof"],
  ["site-fails", "Site that fails its proof"],
  ["chosen", "Chosen"],
  ["breaking", "Breaking set"],
  ["breaking-area", "Area in the breaking set"],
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
    const order = (style) => (SHAPES[style] ? 0 : 1);
    list.append(...[...this.items].sort(([a], [b]) => order(a) - order(b)).map(([, item]) => item));
  }

  show(used) {
    for (const [style, item] of this.items) item.hidden = !used.has(style);
  }
}
