// Who can reach a control center. It must agree with `gridsim verify --down`.

const atlas = JSON.parse(document.getElementById("atlas").textContent);
const { parts, groups } = atlas;

const ofKind = (kind) => parts.filter((part) => part.kind === kind);
const inService = (part, day) => part.since !== null && part.since <= day;

// Positions in the list become references.
const resolved = (numbers) => numbers.map((number) => parts[number]);
for (const part of parts) {
  if (part.kind === "carrier_node") part.hops = [];
  if (part.kind === "gateway") part.node = parts[part.node];
  if (part.ends) part.ends = resolved(part.ends);
  if (part.members) part.members = resolved(part.members);
}
for (const link of ofKind("carrier_link")) {
  const [a, b] = link.ends;
  a.hops.push([link, b]);
  b.hops.push([link, a]);
}
for (const group of groups) {
  group.pmus = resolved(group.pmus);
  group.paths = (group.paths ?? []).map(resolved);
  group.breaking = resolved(group.breaking ?? []);
}
const accessLinks = ofKind("access_link");

function takenDown(failed) {
  return new Set([...failed].flatMap((part) => part.members ?? [part]));
}

// The PMUs with a path. Only carrier nodes forward, and a gateway needs its node.
function connectedPmus(day, down) {
  const up = (part) => inService(part, day) && !down.has(part);
  const nodeOf = (link) => link.ends[1].node;
  const usable = accessLinks.filter((link) => up(link) && link.ends.every(up) && up(nodeOf(link)));
  const at = (kind) => usable.filter((link) => link.ends[0].kind === kind);
  const reached = new Set(at("control_center").map(nodeOf));
  for (const node of reached) {
    for (const [link, far] of node.hops) if (up(link) && up(far)) reached.add(far);
  }
  const arrives = (link) => (atlas.ideal ? reached.size > 0 : reached.has(nodeOf(link)));
  return new Set(
    at("pmu")
      .filter(arrives)
      .map((link) => link.ends[0]),
  );
}

// At the end every judged group counts, built or not. Before it, those with a PMU in service do.
function survey(day, failed) {
  const final = day >= atlas.horizon;
  const down = takenDown(failed);
  const before = connectedPmus(day, new Set());
  const after = down.size ? connectedPmus(day, down) : before;
  const present = groups.filter(
    (group) => group.verdict && (final || group.pmus.some((pmu) => inService(pmu, day))),
  );
  const has = (group, connected) => group.pmus.some((pmu) => connected.has(pmu));
  const dark = present.filter((group) => !has(group, after));
  return {
    day,
    final,
    down,
    present,
    dark,
    lost: dark.filter((group) => has(group, before)),
    pathless: dark.filter((group) => !has(group, before)),
  };
}
