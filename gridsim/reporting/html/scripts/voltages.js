// Sorts the power lines into bands of voltage, each with a style of its own.

const BAND_FLOORS_KV = [450, 300, 200, 100, 0];

// A substation has only its highest voltage, so this is the most that the line can have.
function mostKv({ ends: [a, b] }) {
  return a.kv && b.kv ? Math.min(a.kv, b.kv) : undefined;
}

// The bands that have lines, from the highest down.
function voltageBands() {
  const floorOf = (line) => BAND_FLOORS_KV.find((floor) => mostKv(line) >= floor);
  return BAND_FLOORS_KV.map((floor) => ofKind("power_line").filter((line) => floorOf(line) === floor))
    .filter((lines) => lines.length)
    .map((lines, rank) => {
      const kv = lines.reduce((most, line) => Math.max(most, mostKv(line)), 0);
      return { lines, style: `power_line voltage${rank}`, words: `Power line, up to ${kv} kV` };
    });
}

const bands = voltageBands();
for (const { lines, style } of bands) for (const line of lines) line.style = style;
