// The map's state (the time, the failures, the discs, the chosen condition and group), and its controls.

const PLAY_SECONDS = 12;

const [slider, chooser, finder, svg] = ["time", "group", "find", "map"].map(byId);
const daysPerStep = atlas.horizon >= 30 ? 1 : atlas.horizon / 100;
const struck = new Set(atlas.discs.flatMap(touchedBy));
const failed = new Set(resolved(atlas.down).filter((part) => !struck.has(part)));
let condition, judged; // `judged` holds the verdicts under that condition
let state, chosen, drawRequest, playRequest;
let beneath = []; // what else the last click was on

const view = new Viewport(svg, everySpot, homeSpots(), redraw);
const drawing = new Drawing(view, new Legend(byId("map-legend"), redraw));
const storms = projection && new Storms(view, update);
const replay = atlas.incidents.length ? new Replay(showReplay) : undefined;

function redraw() {
  cancelAnimationFrame(drawRequest);
  drawRequest = requestAnimationFrame(() => drawing.draw(state));
}

function update() {
  const slid = slider.value === slider.max ? atlas.horizon : slider.value * daysPerStep;
  const day = replay?.day ?? slid;
  // What is not yet in service can't fail, though it stays marked for later.
  const standing = (some) => [...some].filter((part) => inService(part, day));
  const { discs = [], touched = [], storm } = storms ?? {};
  const replayed = standing(replay?.down ?? []);
  const failing = [...standing([...failed, ...touched]), ...replayed];
  const held = heldDown(condition, day);
  const anyDown = failing.length + held.length;
  const found = survey(day, failing, held);
  const proved = protectedOn(day);
  const trouble = busesInTrouble(found, proved);
  const safe = anyDown ? new Set() : proved; // it was proved with nothing down
  const crossed = [...standing(failed), ...replayed.filter((part) => !part.ends)];
  state = { ...found, ...trouble, failed: crossed, held, discs, storm, chosen, judged, safe };
  replay?.describe(replayed, (part) => zoomTo(placeOf(part)));
  byId("date").value = dateOf(day);
  slider.setAttribute("aria-valuetext", dateOf(day));
  byId("failed").replaceChildren(...chips([...failed], MOST_CHIPS, switchFor));
  byId("outcome").replaceChildren(...outcomeWords(state, anyDown, choose));
  byId("sight").replaceChildren(...sightWords(state, anyDown, zoomTo));
  storms?.describe(standing(touched));
  byId("proof").replaceChildren(...(chosen ? proofWords(chosen, state, failOnly) : []));
  byId("reset").hidden = !failed.size && !discs.length;
  suggest();
  drawing.draw(state);
}

// An incident opens by itself, without the reader's own failures or a condition.
function showReplay(opened) {
  pause();
  if (replay.incident) slider.value = Math.floor(replay.day / daysPerStep);
  if (!opened || !replay.incident) return update();
  failOnly([]);
  chooseCondition();
}

// Where to look for a component: at itself, or at its first end or member.
function placeOf(part) {
  const next = part.host ?? part.node ?? part.ends?.[0] ?? (part.at ? null : part.members?.[0]);
  return next ? placeOf(next) : part;
}

// Until something is typed, it offers what lay under the last click, or else the shared risks.
function suggest() {
  const text = finder.value.trim().toLowerCase();
  const spellings = (part) => [part.name, part.spelled, part.spelled.replace(/[_:]/g, " ")];
  const fit = (part) =>
    Math.min(
      ...spellings(part).map((name) =>
        name.toLowerCase().includes(text) ? name.length : Infinity,
      ),
    );
  const fitting = () =>
    parts
      .map((part) => [fit(part), part])
      .filter(([length]) => length < Infinity)
      .sort(([a], [b]) => a - b)
      .map(([, part]) => part);
  const offered = text ? fitting() : beneath.length ? beneath : risks;
  const found = offered.filter((part) => inService(part, state.day) && !failed.has(part));
  const words = text
    ? !found.length && "Nothing in service has that name."
    : found.length && offered === beneath && "Also there:";
  const lead = words ? [element("small", {}, words)] : [];
  byId("found").replaceChildren(...lead, ...chips(found, MOST_FOUND, switchFor));
}

function switchFor(part) {
  const made = button(part.name, (event) => {
    finder.value = "";
    toggle(part);
    if (!event.detail) finder.focus(); // the button is gone, and a keyboard needs a place to be
  });
  made.setAttribute("aria-pressed", failed.has(part));
  return named(made, part.spelled);
}

function zoomTo(place) {
  if (!place.at) return;
  view.center = place.at;
  view.magnify(Math.max(4 / view.zoom, 1));
}

function toggle(part) {
  if (!failed.delete(part)) failed.add(part);
  update();
}

function failOnly(some) {
  failed.clear();
  some.forEach((part) => failed.add(part));
  beneath = [];
  storms?.set([]);
  update();
}

function chooseCondition(next) {
  condition = next;
  judged = judgedUnder(condition);
  chosen = chosen?.id && judged.find(({ id }) => id === chosen.id);
  const options = judged.map((group, number) =>
    optionFor(group.label, group.worst?.verdict ?? group.verdict, number),
  );
  chooser.replaceChildren(chooser.options[0], ...options);
  chooser.selectedIndex = judged.indexOf(chosen) + 1;
  if (conditions.length) {
    byId("condition").selectedIndex = conditions.indexOf(condition) + 1;
    byId("condition-words").textContent = condition ? shown(condition.words) : "";
  }
  update();
}

function optionFor(label, verdict, number) {
  return new Option(verdict === "survives" ? label : `${label} (${verdict ?? "not judged"})`, number);
}

function choose(group) {
  chosen = group?.id ? judged.find(({ id }) => id === group.id) : group;
  chooser.selectedIndex = judged.indexOf(chosen) + 1;
  if (group) {
    pause();
    replay?.close();
    slider.value = slider.max;
  }
  update();
}

function play() {
  replay?.close();
  const first = slider.value === slider.max ? 0 : Number(slider.value);
  const began = performance.now();
  const advance = () => {
    slider.value = first + ((performance.now() - began) / 1000 / PLAY_SECONDS) * slider.max;
    update();
    if (slider.value === slider.max) pause();
    else playRequest = requestAnimationFrame(advance);
  };
  byId("play").textContent = "Pause";
  advance();
}

function pause() {
  cancelAnimationFrame(playRequest);
  playRequest = null;
  byId("play").textContent = "Play";
}

function hover([part]) {
  byId("hover").hidden = !part;
  byId("hover").textContent = part ? hoverWords(part) : "";
  svg.classList.toggle("pointing", Boolean(part));
}

svg.addEventListener("click", (event) => {
  if (view.dragged) return;
  if (storms?.aiming) return storms.dropAt(view.pointer(event));
  const [part, ...others] = drawing.find(view.pointer(event));
  if (!part) return;
  if (event.shiftKey) return choose(judged.find(({ places }) => places.includes(part)));
  beneath = others;
  toggle(part);
});
svg.addEventListener("pointermove", (event) =>
  hover(event.buttons ? [] : drawing.find(view.pointer(event))),
);
svg.addEventListener("pointerleave", () => hover([]));
slider.addEventListener("input", () => {
  pause();
  replay?.close();
  update();
});
chooser.addEventListener("change", () => choose(judged[chooser.selectedIndex - 1]));
finder.addEventListener("input", suggest);
finder.addEventListener("keydown", (event) => {
  if (event.key === "Enter") byId("found").querySelector("button")?.click();
});
byId("play").addEventListener("click", () => (playRequest ? pause() : play()));
byId("reset").addEventListener("click", (event) => {
  failOnly([]);
  if (!event.detail) finder.focus();
});
byId("zoom-in").addEventListener("click", () => view.magnify(1.6));
byId("zoom-out").addEventListener("click", () => view.magnify(1 / 1.6));
byId("zoom-fit").addEventListener("click", () => view.fit());
document.addEventListener("click", ({ target }) => {
  const link = target.closest(".choose");
  if (!link) return;
  chooseCondition(); // the tables that link here are those of a fair day
  choose(groups.find((group) => group.id === link.dataset.group));
  view.fit();
  byId("network").scrollIntoView();
  chooser.focus({ preventScroll: true });
});

byId("condition")?.addEventListener("change", ({ target }) =>
  chooseCondition(conditions[target.selectedIndex - 1]),
);
byId("condition")?.append(
  ...conditions.map(({ id, verdict }, number) => optionFor(shown(id), verdict, number)),
);
slider.max = atlas.horizon && Math.ceil(atlas.horizon / daysPerStep);
slider.value = slider.max;
chooseCondition(openingCondition());
