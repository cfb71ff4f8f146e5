// Which buses and sites are in trouble, and the mark that each gets.

const isTroubled = ({ verdict }) => verdict && verdict !== "survives";

// `unseen` buses are dark even with nothing down. `exposed` ones are seen, but not protected.
function busesInTrouble({ seen, dark }, protectedBuses) {
  const asked = ofKind("substation").filter((bus) => !bus.unasked);
  const goneDark = new Set(dark);
  const isExposed = (bus) => seen.has(bus) && !protectedBuses.has(bus);
  return {
    unseen: asked.filter((bus) => !seen.has(bus) && !goneDark.has(bus)),
    exposed: atlas.protection.length ? asked.filter(isExposed) : [],
  };
}

// One style for each bus in trouble: that of the worst that is true of it.
function troubleStyles({ dark, unseen, exposed, judged, final }) {
  const failing = final ? judged.filter(({ id, verdict }) => !id && verdict === "fails") : [];
  const styled = (style, buses) => buses.map((bus) => [bus, style]);
  const failingBuses = failing.flatMap(({ places }) => places);
  return new Map([
    ...styled("exposed", exposed),
    ...styled("bus-fails", failingBuses),
    ...styled("unseen", unseen),
    ...styled("dark", dark),
  ]);
}

// The style of each PMU whose group does not survive. Verdicts hold for the final network only.
function siteStyles({ judged, final, day }) {
  const styles = new Map();
  if (!final) return styles;
  for (const { verdict, places } of judged.filter((demand) => demand.id && isTroubled(demand)))
    for (const pmu of places.filter((place) => !isRetired(place, day))) {
      const unbuilt = verdict === "pending" && !inService(pmu, day);
      styles.set(pmu, unbuilt ? "unbuilt" : `site-${verdict}`);
    }
  return styles;
}
