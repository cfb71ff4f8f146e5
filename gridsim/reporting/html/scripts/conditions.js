// The conditions that the reader can choose from: what each holds down, and the verdicts under it.

const { conditions } = atlas;

// A place with a flat battery is down until the day its bought battery is in service.
function heldDown(condition, day) {
  if (!condition) return [];
  const flat = resolved(condition.flat).filter((place) => !hasBattery(place, day));
  return [...resolved(condition.down), ...flat].filter((part) => inService(part, day));
}

// Every group, and the buses in trouble, each with its verdict under the condition.
function judgedUnder(condition) {
  if (!condition) return fairDay;
  const found = groups.map(({ id, label, places, limit }) => {
    return { id, label, places, limit, condition, verdict: null, paths: [], breaking: [] };
  });
  for (const { groups: numbers, buses, breaking, ...verdict } of condition.verdicts) {
    const facts = { ...verdict, condition, paths: [], breaking: resolved(breaking) };
    for (const number of numbers) Object.assign(found[number], facts);
    for (const bus of resolved(buses))
      found.push({ ...facts, label: `Bus ${bus.label}`, places: [bus] });
  }
  return found;
}

// If only a condition spoils the verdict, the map opens on it.
function openingCondition() {
  return atlas.down.length || fairDay.some(isTroubled) ? undefined : conditions.find(isTroubled);
}
