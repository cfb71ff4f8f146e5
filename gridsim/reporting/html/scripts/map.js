// The map's state (the time, the failures and the chosen group), and the controls that change it.

const PLAY_SECONDS = 12;

const byId = (id) => document.getElementById(id);
const [slider, chooser, finder, svg] = ["time", "group", "find", "map"].map(byId);
const daysPerStep = atlas.horizon >= 30 ? 1 : atlas.horizon / 100;
const failed = new Set(resolved(atlas.down));
let state, chosen, drawRequest, playRequest;

const spots = [...parts.flatMap((part) => (part.at ? [part.at] : [])), ...atlas.branches.flat()];
const view = new Viewport(svg, spots, () => {
  cancelAnimationFrame(drawRequest);
  drawRequest = requestAnimationFrame(() => drawing.draw(state, chosen));
});
const drawing = new Drawing(view);

function update() {
  const day = slider.value === slider.max ? atlas.horizon : slider.value * daysPerStep;
  // What is not yet in service can't fail, though it stays marked for later.
  const standing = [...failed].filter((part) => inService(part, day));
  state = survey(day, standing);
  byId("date").value = dateOf(day);
  slider.setAttribute("aria-valuetext", dateOf(day));
  byId("failed").replaceChildren(...chips([...failed], MOST_CHIPS, switchFor));
  byId("outcome").replaceChildren(...outcomeWords(state, standing.length, choose));
  byId("proof").replaceChildren(...(chosen ? proofWords(chosen, state, failOnly) : []));
  byId("reset").hidden = !failed.size;
  suggest();
  drawing.draw(state, chosen);
}

// Shared risks have no place on the map, so they are offered until something is typed.
function suggest() {
  const text = finder.value.trim().toLowerCase();
  const matches = (part) => (text ? part.name.toLowerCase().includes(text) : part.members);
  const found = parts.filter(
    (part) => matches(part) && inService(part, state.day) && !failed.has(part),
  );
  found.sort((a, b) => a.name.length - b.name.length);
  const none =
    text && !found.length ? [element("small", {}, "Nothing in service has that name.")] : [];
  byId("found").replaceChildren(...chips(found, MOST_FOUND, switchFor), ...none);
}

function switchFor(part) {
  const made = button(part.name, (event) => {
    finder.value = "";
    toggle(part);
    if (!event.detail) finder.focus(); // the button is gone, and a keyboard needs a place to be
  });
  made.setAttribute("aria-pressed", failed.has(part));
  return made;
}

function toggle(part) {
  if (!failed.delete(part)) failed.add(part);
  update();
}

function failOnly(some) {
  failed.clear();
  some.forEach((part) => failed.add(part));
  update();
}

function choose(group) {
  chosen = group;
  chooser.selectedIndex = groups.indexOf(group) + 1;
  if (group) {
    pause();
    slider.value = slider.max;
  }
  update();
}

function play() {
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

function hover(part) {
  byId("hover").hidden = !part;
  byId("hover").textContent = part?.name ?? "";
  svg.classList.toggle("pointing", Boolean(part));
}

svg.addEventListener("click", (event) => {
  const part = view.dragged ? null : drawing.find(view.pointer(event));
  if (part?.kind === "pmu" && event.shiftKey)
    choose(groups.find((group) => group.pmus.includes(part)));
  else if (part) toggle(part);
});
svg.addEventListener("pointermove", (event) =>
  hover(event.buttons ? null : drawing.find(view.pointer(event))),
);
svg.addEventListener("pointerleave", () => hover(null));
slider.addEventListener("input", () => {
  pause();
  update();
});
chooser.addEventListener("change", () => choose(groups[chooser.selectedIndex - 1]));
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
  if (!target.matches(".choose")) return;
  choose(groups.find((group) => group.id === target.textContent));
  view.fit();
  byId("network").scrollIntoView();
  chooser.focus({ preventScroll: true });
});

groups.forEach((group, number) => {
  const verdict = group.worst?.verdict ?? group.verdict;
  chooser.append(
    new Option(verdict === "survives" ? group.id : `${group.id} (${verdict})`, number),
  );
});
byId("map-legend").append(...legendItems());
slider.max = atlas.horizon && Math.ceil(atlas.horizon / daysPerStep);
slider.value = slider.max;
update();
