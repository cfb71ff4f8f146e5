// The words beside the map. Names only ever become text nodes.

const MOST_CHIPS = 300;
const MOST_FOUND = 8;

const byId = (id) => document.getElementById(id);
const plural = (count, noun) => `${counted(count)} ${noun}${count === 1 ? "" : "s"}`;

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

// People see names. The id, which the command line takes, shows on hovering.
function named(made, id) {
  return Object.assign(made, { title: shown(id) });
}

function hoverWords(part) {
  if (part.km) return `${part.name}, ${counted(part.km)} km long`;
  if (part.kv) return `${part.name}, ${part.kv} kV`;
  const kv = part.kind === "power_line" && mostKv(part);
  return kv ? `${part.name}, up to ${kv} kV` : part.name;
}

function outcomeWords(state, failing, choose) {
  const { present, lost, late, pathless } = state;
  const isUnbuilt = ({ verdict, places }) =>
    verdict === "pending" && !places.some((pmu) => inService(pmu, state.day));
  const unheard = pathless.filter((group) => !isUnbuilt(group));
  const list = (id, words, listed, className = "alarm") => {
    if (!listed.length) return [];
    const chip = (group) =>
      named(
        button(group.label, () => choose(group)),
        group.id,
      );
    const heading = `${counted(listed.length)} of ${plural(present.length, "group")} ${words}:`;
    return [
      element("p", { className }, heading),
      element("div", { id, className: "chips" }, ...chips(listed, MOST_CHIPS, chip)),
    ];
  };
  if (!present.length) return [paragraph("No group is in service.")];
  if (!state.cut.length && !late.length) {
    const given = failing ? "With these failures" : "With nothing failed";
    const harm = present.some((group) => group.limit < NO_LIMIT) ? "cut off or late" : "cut off";
    return [paragraph(`${given}, no group is ${harm} (${counted(present.length)} in service).`)];
  }
  return [
    ...list("lost", "cut off", lost),
    ...list("late", "late, with a path but none in time", late),
    ...list("pathless", "not heard even with nothing failed", unheard),
    ...list("unbuilt", "not yet built", pathless.filter(isUnbuilt), "quiet"),
    ...(failing && !lost.length ? [paragraph("The failures cut off no other group.")] : []),
  ];
}

function sightWords({ seen, dark, unseen, exposed, safe }, failing, point) {
  const all = ofKind("substation").length;
  if (!all) return [];
  const chip = (bus) =>
    named(
      button(bus.label, () => point(bus)),
      bus.id,
    );
  const list = (id, buses, one, many) => {
    if (!buses.length) return [];
    const heading = buses.length === 1 ? `1 bus ${one}:` : `${counted(buses.length)} buses ${many}:`;
    return [
      element("p", { className: "alarm" }, heading),
      element("div", { id, className: "chips" }, ...chips(buses, MOST_CHIPS, chip)),
    ];
  };
  const words = [`${counted(seen.size)} of ${counted(all)} ${all === 1 ? "bus is" : "buses are"} seen.`];
  if (failing && !dark.length) words.unshift("No bus goes dark.");
  if (!failing && atlas.protection.length)
    words.push(`${counted(safe.size)} protected: proved to survive what was asked.`);
  const anyway = failing ? " even with nothing down" : "";
  return [
    ...list("dark", dark, "goes dark", "go dark"),
    paragraph(words.join(" ")),
    ...list("unseen", unseen, `is dark${anyway}`, `are dark${anyway}`),
    // Protection was proved with nothing down, so a count of the exposed holds only then.
    ...(failing ? [] : list("exposed", exposed, "is exposed", "are exposed")),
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
  if (!group.verdict) {
    const why = group.condition
      ? "It is not judged under this condition."
      : group.retired
        ? "Its PMUs are all retired, so it has no verdict."
        : "It is not part of the network on this map.";
    return [...words, paragraph(why)];
  }
  // A verdict beside an earlier network would seem to be about that network.
  if (!state.final)
    return [...words, paragraph("Move the slider to the end to see its verdict and proof.")];
  const held =
    group.tolerates < 0
      ? group.id
        ? "is not heard"
        : "is not seen"
      : `is shown to tolerate ${group.tolerates}`;
  words.push(
    paragraph(
      element("span", { className: `badge ${group.verdict}` }, group.verdict),
      ` ${group.label} is asked to survive ${plural(group.redundancy, "failure")}`,
      group.condition ? ` under condition ${shown(group.condition.id)}.` : ".",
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

function pathWords({ id, paths, method, limit }, state) {
  if (!paths.length) return [];
  const items = paths.map((path, number) => {
    const stops = path
      .filter((part) => !part.ends && !part.node)
      .map((part) => part.label)
      .filter((label, i, all) => label !== all[i - 1])
      .join(" → ");
    const broken = path.some((part) => state.down.has(part));
    const flag = broken ? [element("span", { className: "alarm" }, " (broken)")] : [];
    return element("li", {}, swatch(routeStyle(number), 40), stops, ...flag);
  });
  // Paths in time need not be disjoint.
  const timed = (id ? limit : (atlas.limit ?? NO_LIMIT)) < NO_LIMIT;
  const caveat = method.includes("paths") ? "" : ", though they may share a risk";
  const kind = timed ? "in time, which may overlap" : `that share no component in scope${caveat}`;
  const heading = paths.length > 1 ? `${paths.length} paths ${kind}:` : "One path:";
  return [paragraph(heading), element("ol", {}, ...items)];
}
