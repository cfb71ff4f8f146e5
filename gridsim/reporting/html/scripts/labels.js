// Names on the map, the most wanted first, as far as there is room for them.

const LABEL_HEIGHT = 13;
const LETTER_WIDTH = 6.3;
const TROUBLE_WEIGHT = 3; // to hide a bus in trouble is as bad as to hide so many other marks
const CROWD = 45; // with more places in view, a name keeps its distance from the next

// Nodes that stand alone are mostly named for towns, by which a reader finds the way.
const isLandmark = (place) => place.kind === "carrier_node" && !place.host;
const isMinor = (place) => (place.host ?? place).kind === "substation" && place.kind !== "pmu";
const namingOrder = (place) =>
  isLandmark(place) ? Number(!gatewaysOn.has(place)) : 2 + isMinor(place);
const overlap = (a, b, gap) =>
  Math.abs(a.x - b.x) < a.half + b.half + gap && Math.abs(a.y - b.y) < LABEL_HEIGHT + gap;

// `urgent` places are named wherever they fit, and `others` only where they hide little.
// They keep off the buses in `trouble`.
function* labels(urgent, others, outlines, taken, trouble) {
  const { view, size } = outlines;
  const all = [...new Set([...urgent, ...others])]
    .map((place) => [place, outlines.point(place)])
    .filter(([, at]) => view.holds(at));
  const marks = all.filter(([place]) => !isMinor(place) && !place.polygons).map(([, at]) => at);
  const alarms = all.filter(([place]) => trouble.has(place)).map(([, at]) => at);
  const [wanted, named, off] = [new Set(urgent), new Set(), 8 + 4 * size];
  for (const [place, [x, y]] of all) {
    const room = wanted.has(place) || all.length <= CROWD ? 3 : isLandmark(place) ? 22 : 44;
    const skipped = isMinor(place) && !wanted.has(place) && marks.length > CROWD;
    if (skipped || taken.some((box) => overlap({ x, y, half: 0 }, box, room - 20))) continue;
    const name = place.label.replace(/^(.{24}).{2,}$/su, "$1…");
    const [half, key] = [(LETTER_WIDTH * name.length) / 2, `${x} ${y} ${name}`];
    const sides = [
      ...(place.polygons ? [[0, 0]] : []),
      [half + off, 0],
      [-half - off, 0],
      [0, off + 6],
      [0, -off - 6],
    ];
    const free = sides
      .map(([dx, dy]) => ({ x: x + dx, y: y + dy, half }))
      .filter(
        (box) => view.holds([box.x - half, box.y - 7]) && view.holds([box.x + half, box.y + 7]),
      )
      .filter((box) => !taken.some((other) => overlap(box, other, room)));
    if (!free.length || named.has(key)) continue;
    for (const box of free) box.hides = hiddenBy(box, marks) + TROUBLE_WEIGHT * hiddenBy(box, alarms);
    const [best] = free.sort((a, b) => a.hides - b.hides);
    if (best.hides > (isLandmark(place) ? 2 : 0) && !wanted.has(place)) continue;
    named.add(key);
    taken.push(best);
    const style = wanted.has(place) && trouble.has(place) ? "trouble" : place.kind;
    yield svgElement("text", { x: best.x, y: best.y + 4, class: `middle name-${style}` }, name);
  }
}

function hiddenBy({ x, y, half }, marks) {
  let count = 0;
  for (const mark of marks) count += Math.abs(mark[1] - y) < 9 && Math.abs(mark[0] - x) < half + 2;
  return count;
}
