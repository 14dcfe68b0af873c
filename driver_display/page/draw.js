// Puts a view on the page. Words go in as text, never as markup.

const UNKNOWN = "–";
const FARTHEST_DRAWN = 40; // m
const LARGEST_SHIFT = 75; // drawing units: our wheel is then on the line

const element = (id) => document.getElementById(id);
const known = (value) => Number.isFinite(value);

function write(node, text) {
  // Writing the same words again would make a screen reader repeat them.
  if (node.textContent !== text) node.textContent = text;
}

function drawSymbol(parent, name) {
  const use = parent.querySelector("use");
  if (use.getAttribute("href") !== `#symbol-${name}`) use.setAttribute("href", `#symbol-${name}`);
}

function drawCard(card, view) {
  card.dataset.tone = view.tone;
  drawSymbol(card, view.symbol);
  for (const part of ["headline", "message", "detail"]) {
    write(card.querySelector(`.${part}`), view[part]);
  }
}

export function drawFollowing(view) {
  const { clearance, time_gap: timeGap, target } = view;
  drawCard(element("following"), view);
  element("take-over").hidden = !view.take_over;
  write(element("target"), target === undefined ? UNKNOWN : target ? "Seen" : "None");
  write(element("time-gap"), known(timeGap) ? `${timeGap.toFixed(2).replace(/0$/, "")} s` : UNKNOWN);
  const range = known(clearance) ? `${clearance.toFixed(clearance < 9.95 ? 1 : 0)} m` : "close";
  write(element("clearance"), target ? range : "");
  Object.assign(element("road").dataset, { engaged: view.engaged ?? false, target: target ?? false });

  const far = Math.sqrt(Math.min(Math.max(clearance ?? 0, 0) / FARTHEST_DRAWN, 1));
  const y = 245 - 165 * far;
  const scale = 1.35 - 0.65 * far;
  element("leader").setAttribute("transform", `translate(200 ${y}) scale(${scale})`);
  element("ribbon").setAttribute("d", `M${200 - 47 * scale} ${y + 6}h${94 * scale}L278 342H122z`);
}

export function drawLane(view) {
  drawCard(element("lane"), view);
  for (const side of ["left", "right"]) {
    const { line = "unknown", distance } = view[side] ?? {};
    element(`${side}-side`).dataset.line = document.body.dataset[side] = line;
    write(element(`${side}-distance`), known(distance) ? `${distance.toFixed(1)} m` : UNKNOWN);
  }
  element("own-car").style.transform = `translateX(${-LARGEST_SHIFT * (view.position ?? 0)}px)`;
}

export function drawSound(blocked, sampling) {
  const footer = element("sound");
  const state = blocked ? "blocked" : "on";
  if (footer.dataset.sound !== state) footer.dataset.sound = state;
  drawSymbol(footer, `sound-${state}`);
  const working = sampling ? `Sound test: ${sampling}` : "Sound on";
  write(element("sound-state"), blocked ? "Sound is blocked. Tap the screen." : working);
}
