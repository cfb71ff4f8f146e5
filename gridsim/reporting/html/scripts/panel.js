// The words beside the map. Names only ever become text nodes.

const MOST_CHIPS = 300;
const MOST_FOUND = 8;

const plural = (count, noun) => `${counted(count)} ${noun}${count === 1 ? "" : "s"}`;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const paragraph = (...children) => element("p", {}, ...children);
const button = (label, onclick) => element("button", { type: "button", onclick }, label);

function chips(items, most, chip) {
  const rest = items.length - most;
  const more = rest > 0 ? [element("small", {}, `and ${counted(rest)} more`)] : [];
  return [...items.slice(0, most).map(chip), ...more];
}

function dateOf(day) {
  if (!atlas.start) return `day ${counted(Math.round(day * 100) / 100)}`;
  return new Date(Date.parse(atlas.start) + Math.floor(day) * 864e5).toISOString().slice(0, 10);
}

function outcomeWords(state, failures, choose) {
  const { present, lost, pathless } = state;
  const list = (id, words, listed) => {
    if (!listed.length) return [];
    const buttons = chips(listed, MOST_CHIPS, (group) => button(group.id, () => choose(group)));
    const heading = `${counted(listed.length)} of ${plural(present.length, "group")} ${words}:`;
    return [
      element("p", { className: "alarm" }, heading),
      element("div", { id, className: "chips" }, ...buttons),
    ];
  };
  if (!present.length) return [paragraph("No group is in service.")];
  if (!state.dark.length) {
    const given = failures ? `With ${plural(failures, "failure")}` : "With nothing failed";
    return [paragraph(`${given}, no group is cut off (${counted(present.length)} in service).`)];
  }
  return [
    ...list("lost", "cut off", lost),
    ...list("pathless", "without a path even with nothing failed", pathless),
    ...(failures && !lost.length ? [paragraph("The failures cut off no other group.")] : []),
  ];
}

function proofWords(group, state, fail) {
  const words = [];
  if (group.worst) {
    const { verdict, replication, command } = group.worst;
    const text =
      `Its worst verdict, “${verdict}”, is from replication ${replication}, ` +
      "which this map does not show. To see it: ";
    words.push(element("p", { className: "caution" }, text, element("code", {}, command)));
  }
  if (!group.verdict) return [...words, paragraph("It is not part of the network on this map.")];
  // A verdict beside an earlier network would seem to be about that network.
  if (!state.final)
    return [...words, paragraph("Move the slider to the end to see its verdict and proof.")];
  const held = group.tolerates < 0 ? "has no path" : `is shown to tolerate ${group.tolerates}`;
  words.push(
    paragraph(
      element("span", { className: `badge ${group.verdict}` }, group.verdict),
      ` ${group.id} is asked to survive ${plural(group.redundancy, "failure")}.`,
      ` In this network it ${held}.`,
    ),
  );
  return [...words, ...breakingWords(group, fail), ...pathWords(group, state)];
}

function breakingWords({ breaking }, fail) {
  if (!breaking.length) return [];
  const names = breaking.map((part) => part.name).join(" + ");
  return [
    paragraph(element("strong", {}, "Breaking set: "), names),
    button("Fail the breaking set", () => fail(breaking)),
  ];
}

function pathWords({ paths, risks }, state) {
  if (!paths.length) return [];
  const items = paths.map((path, number) => {
    const stops = path
      .filter((part) => part.at)
      .map(bareName)
      .join(" → ");
    const broken = path.some((part) => state.down.has(part));
    const flag = broken ? [element("span", { className: "alarm" }, " (broken)")] : [];
    return element("li", {}, swatch(routeStyle(number), 40), stops, ...flag);
  });
  const caveat = risks ? ", though they may share a risk" : "";
  const apart = `${paths.length} paths that share no component in scope${caveat}:`;
  return [paragraph(paths.length > 1 ? apart : "One path:"), element("ol", {}, ...items)];
}

function legendItems() {
  const kinds = new Set(parts.map((part) => part.kind));
  if (atlas.branches.length) kinds.add("branch");
  const always = ["dark", "chosen", "breaking", "failed"];
  const wanted = [...LAYERS].filter(([style]) => kinds.has(style) || always.includes(style));
  wanted.sort(([a], [b]) => always.includes(a) - always.includes(b));
  return wanted.map(([style, label]) => element("li", {}, swatch(style), label));
}
