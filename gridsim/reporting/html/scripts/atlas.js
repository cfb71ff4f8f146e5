// The map's data, with positions in its list of parts turned into references.

const atlas = JSON.parse(document.getElementById("atlas").textContent);
const { parts, groups } = atlas;

const kinds = new Map();
for (const part of parts)
  (kinds.get(part.kind) ?? kinds.set(part.kind, []).get(part.kind)).push(part);
const ofKind = (kind) => kinds.get(kind) ?? [];
const isRetired = (part, day) => "until" in part && part.until <= day;
const inService = (part, day) => part.since !== null && part.since <= day && !isRetired(part, day);
const hasBattery = (place, day) => "battery" in place && place.battery <= day;
const resolved = (numbers) => numbers.map((number) => parts[number]);

// A name that can't reorder the words round it, as in `direction.py`.
const DIRECTION_CONTROLS = /[\u202a-\u202e\u2066-\u2069]/g;
const RIGHT_TO_LEFT =
  /[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;
function shown(name) {
  const spelledOut = name.replace(DIRECTION_CONTROLS, (c) => `\\u${c.charCodeAt(0).toString(16)}`);
  return RIGHT_TO_LEFT.test(name) ? `${spelledOut}\u200e` : spelledOut;
}

for (const part of parts) {
  const noun = part.kind === "pmu" ? "PMU" : part.kind.replace("_", " ");
  const ids = part.kind === "access_link" ? part.ends.map((end) => parts[end].id) : [part.id];
  part.label = part.label ? shown(part.label) : ids.map(shown).join(" to ");
  part.name = part.name ? shown(part.name) : `${noun} ${part.label}`;
  part.spelled = `${part.kind}:${part.id}`;
  part.delay ??= 0;
  part.bought = part.kind === "carrier_link" && "since" in part;
  if (!("since" in part)) part.since = 0;
  if (part.kind === "carrier_node" || part.kind === "substation") part.hops = [];
  if ("node" in part) part.node = parts[part.node];
  if ("host" in part) part.host = parts[part.host];
  if (part.ends) part.ends = resolved(part.ends);
  if (part.unmeasuredAt) part.unmeasuredAt = resolved(part.unmeasuredAt);
  if (part.members) part.members = resolved(part.members);
}
for (const link of [...ofKind("carrier_link"), ...ofKind("power_line")]) {
  const [a, b] = link.ends;
  if (a === b) continue;
  a.hops.push([link, b]);
  b.hops.push([link, a]);
}

// Every component on a path, from its links.
function walked(links) {
  const [first, last] = [links[0], links.at(-1)];
  const path = [first.ends[0], first, first.ends[1], first.ends[1].node];
  for (const link of links.slice(1, -1))
    path.push(
      link,
      link.ends.find((end) => end !== path.at(-1)),
    );
  return [...new Set([...path, last.ends[1].node, last.ends[1], last, last.ends[0]])];
}

// What has a verdict to show: every group, and the buses that don't survive.
const fairDay = [...groups, ...atlas.buses];
for (const demand of fairDay) {
  demand.places = resolved(demand.places);
  // With nothing on it in scope, a proof lists one path several times.
  const different = new Map((demand.paths ?? []).map((links) => [String(links), links]));
  demand.paths = [...different.values()].map(resolved).map(walked);
  demand.breaking = resolved(demand.breaking ?? []);
  demand.limit ??= Infinity;
  demand.label = shown(demand.label ?? demand.id ?? `Bus ${demand.places[0].label}`);
}
