// The run through time: which buses are protected on a day, and the replay of an incident.

const SAME_DAY = 1e-6; // times that differ by less are one step of a replay

function protectedOn(day) {
  const buses = new Set();
  for (const [from, changed] of atlas.protection) {
    if (from > day) break;
    for (const bus of resolved(changed)) if (!buses.delete(bus)) buses.add(bus);
  }
  return buses;
}

// Its start, its end, and each time between them at which something fails or is back.
function stepsOf({ start, end, faults }) {
  const between = faults
    .flatMap(([from, until]) => [from, until ?? end])
    .filter((day) => day > start && day < end);
  const days = [start, ...between, end].sort((a, b) => a - b);
  return days.filter((day, i) => i + 1 === days.length || days[i + 1] - day > SAME_DAY);
}

function downDuring({ faults }, day) {
  const now = day + SAME_DAY;
  const inForce = faults.filter(([from, until]) => from <= now && now < (until ?? Infinity));
  return [...new Set(inForce.flatMap(([, , numbers]) => resolved(numbers)))];
}

class Replay {
  constructor(changed) {
    this.changed = changed;
    [this.chooser, this.slider] = ["incident", "step"].map(byId);
    this.chooser.append(...atlas.incidents.map(({ title }) => new Option(shown(title))));
    this.chooser.addEventListener("change", () => this.open());
    this.slider.addEventListener("input", () => changed(false));
    byId("step-back").addEventListener("click", () => this.move(-1));
    byId("step-on").addEventListener("click", () => this.move(1));
  }

  open() {
    this.incident = atlas.incidents[this.chooser.selectedIndex - 1];
    this.steps = this.incident ? stepsOf(this.incident) : [];
    this.slider.max = Math.max(this.steps.length - 1, 0);
    this.slider.value = 0;
    this.changed(true);
  }

  close() {
    this.incident = undefined;
    this.chooser.selectedIndex = 0;
  }

  move(by) {
    this.slider.value = Number(this.slider.value) + by;
    this.changed(false);
  }

  get day() {
    return this.incident && this.steps[this.slider.value];
  }

  get down() {
    return this.incident ? downDuring(this.incident, this.day) : [];
  }

  describe(down, point) {
    byId("replay").hidden = !this.incident;
    if (!this.incident) return;
    const hours = counted(Math.round((this.day - this.incident.start) * 240) / 10);
    const step = `Step ${Number(this.slider.value) + 1} of ${this.steps.length}, hour ${hours}`;
    const what = down.length ? `${plural(down.length, "component")} down:` : "nothing is down.";
    const chip = (part) =>
      named(
        button(part.name, () => point(part)),
        part.spelled,
      );
    this.slider.setAttribute("aria-valuetext", step);
    byId("replay-words").replaceChildren(
      paragraph(this.incident.harm),
      paragraph(element("strong", {}, `${step}: `), what),
      element("div", { id: "replay-down", className: "chips" }, ...chips(down, MOST_CHIPS, chip)),
    );
  }
}
