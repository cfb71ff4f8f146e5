// Who is heard at a control center, and which buses are seen. It must agree with
// `gridsim verify --down`. Delays are whole picoseconds, so that they add up alike.

const NO_LIMIT = Infinity;
const sensorAt = new Map(ofKind("pmu").map((pmu) => [pmu.id, pmu]));

function takenDown(failed) {
  return new Set([...failed].flatMap((part) => part.members ?? [part]));
}

function lower(delays, part, delay) {
  const quicker = delay < (delays.get(part) ?? Infinity);
  if (quicker) delays.set(part, delay);
  return quicker;
}

// The delay of each PMU that has a path. Only carrier nodes forward, and a gateway needs its node.
function delaysOf(up) {
  const usable = ofKind("access_link").filter(
    (link) => up(link) && link.ends.every(up) && up(link.ends[1].node),
  );
  const at = (kind) => usable.filter((link) => link.ends[0].kind === kind);
  const direct = new Map(); // on from a gateway that serves both ends
  const onward = new Map(); // from a node, itself included
  for (const link of at("control_center")) {
    const gateway = link.ends[1];
    lower(direct, gateway, gateway.node.delay + link.delay);
    lower(onward, gateway.node, gateway.node.delay + link.delay + gateway.delay);
  }
  const stale = new Set(onward.keys());
  for (const node of stale) {
    stale.delete(node);
    for (const [link, far] of node.hops) {
      const delay = onward.get(node) + link.delay + far.delay;
      if (up(link) && up(far) && lower(onward, far, delay)) stale.add(far);
    }
  }
  const delays = new Map();
  for (const link of at("pmu")) {
    const [pmu, gateway] = link.ends;
    const across = atlas.ideal && onward.size ? 0 : onward.get(gateway.node);
    const rest = Math.min(direct.get(gateway) ?? Infinity, across ?? Infinity);
    lower(delays, pmu, pmu.delay + link.delay + gateway.delay + rest);
  }
  return delays;
}

const isHeard = (pmu, delays, limit) => delays.has(pmu) && delays.get(pmu) <= limit;

// A PMU sees its bus, and the neighbors over the branches that it measures. Zero injection gives
// the last dark one round a marked bus.
function busesSeen(delays, up) {
  const star = (bus, usable = up) => [
    bus,
    ...bus.hops.filter(([line]) => usable(line)).map(([, far]) => far),
  ];
  const inSight = (bus) => star(bus, (line) => up(line) && !line.unmeasuredAt?.includes(bus));
  const buses = ofKind("substation");
  const watched = buses.filter((bus) =>
    isHeard(sensorAt.get(bus.id), delays, atlas.limit ?? NO_LIMIT),
  );
  const seen = new Set(watched.flatMap(inSight));
  const marked = buses.filter((bus) => bus.zero).map((bus) => [...new Set(star(bus))]);
  for (let known = -1; known < seen.size;) {
    known = seen.size;
    for (const members of marked) {
      const dark = members.filter((bus) => !seen.has(bus));
      if (dark.length === 1 && members.length > 1) seen.add(dark[0]);
    }
  }
  return seen;
}

function sighting(day, down) {
  const up = (part) => inService(part, day) && !down.has(part);
  const delays = delaysOf(up);
  const heard = (group, limit) => group.places.some((pmu) => isHeard(pmu, delays, limit));
  return { heard, seen: busesSeen(delays, up) };
}

// At the end every judged group counts, built or not. Before it, those with a PMU in service do.
// `held` is what a condition holds down, with all that goes down with it.
function survey(day, failed, held) {
  const final = day >= atlas.horizon;
  const down = new Set([...takenDown(failed), ...held]);
  const before = sighting(day, new Set());
  const after = down.size ? sighting(day, down) : before;
  const installed = (group) => group.places.some((pmu) => inService(pmu, day));
  const present = groups.filter((group) =>
    group.verdict ? final || installed(group) : group.retired && installed(group),
  );
  const unheard = present.filter((group) => !after.heard(group, group.limit));
  const cut = unheard.filter((group) => !after.heard(group, NO_LIMIT));
  return {
    day,
    final,
    down,
    present,
    cut,
    lost: cut.filter((group) => before.heard(group, group.limit)),
    pathless: cut.filter((group) => !before.heard(group, group.limit)),
    late: unheard.filter((group) => after.heard(group, NO_LIMIT)),
    seen: after.seen,
    dark: ofKind("substation").filter((bus) => before.seen.has(bus) && !after.seen.has(bus)),
  };
}
