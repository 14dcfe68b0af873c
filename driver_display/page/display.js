// Asks the display node for the state, shows it, and withdraws it when it has grown old.

import { drawFollowing, drawLane, drawSound } from "./draw.js";
import { Sounds } from "./sound.js";

const CHECK_PERIOD = 25; // ms
const REQUEST_TIMEOUT = 1000; // ms
const CONNECTION_LOST_AFTER = 450; // ms
const RETRY_PAUSE = 200; // ms
const SAMPLES = { left: "lane, left", right: "lane, right", takeOver: "take over", fault: "fault" };

const sounds = new Sounds();
const cards = {
  following: { draw: drawFollowing, advice: "Control the speed yourself", expires: 0 },
  lane: { draw: drawLane, advice: "No lane warning will come", expires: 0 },
};
let connectedUntil = 0;
let faultUnheard = false;
let sampling = "";

function refresh() {
  for (const card of Object.values(cards)) {
    const view = performance.now() < card.expires ? card.view : noData(card);
    if (view !== card.shown) {
      card.draw(view);
      noteFault(card, view);
      card.shown = view;
    }
  }
  sound(cards.following.shown, cards.lane.shown);
  drawSound(sounds.blocked, sampling);
}

function noData({ advice, view }) {
  const connected = performance.now() < connectedUntil;
  const detail = connected ? `Nothing on ${view.topic}` : "No connection to the display node";
  return { tone: "silent", symbol: "no-data", headline: "NO DATA", message: advice, detail };
}

/** A fault sounds once. So does the loss of data, unless nothing was working before. */
function noteFault(card, view) {
  const failed = view.tone === "fault" && card.shown?.tone !== "fault";
  faultUnheard ||= failed || (view.tone === "silent" && card.healthy);
  card.healthy = view.tone !== "fault" && view.tone !== "silent";
}

function sound(following, lane) {
  for (const side of ["left", "right"]) {
    if (lane[side]?.line === "warning") sounds.play(side);
  }
  if (following.take_over) {
    sounds.play("takeOver");
  } else if (faultUnheard && !sounds.blocked) {
    if (!cards.following.healthy || !cards.lane.healthy) sounds.play("fault");
    faultUnheard = false;
  }
}

/** The node answers as soon as something changes, so this loop needs no timer of its own. */
async function follow() {
  for (let seen = ""; ; ) {
    const asked = performance.now();
    const abort = new AbortController();
    const timeout = setTimeout(() => abort.abort(), REQUEST_TIMEOUT);
    try {
      const state = await (await fetch(`state?seen=${seen}`, { signal: abort.signal })).json();
      seen = state.revision;
      connectedUntil = asked + CONNECTION_LOST_AFTER;
      for (const [name, card] of Object.entries(cards)) {
        // Counted from the request, so that an answer held up on its way is not taken as fresh.
        const { valid_for: validFor } = state[name];
        card.expires = validFor > 0 ? asked + 1000 * (state.waited + validFor) : 0;
        card.view = state[name];
      }
    } catch {
      await new Promise((resolve) => setTimeout(resolve, RETRY_PAUSE));
    }
    clearTimeout(timeout);
    refresh();
  }
}

async function playSamples() {
  if (sampling) return;
  try {
    for (const [name, words] of Object.entries(SAMPLES)) {
      sampling = words;
      await sounds.sample(name);
    }
  } finally {
    sampling = "";
  }
}

function wake() {
  sounds.unblock();
  // Only some browsers can keep the screen on, and only for a secure or local address.
  navigator.wakeLock?.request("screen").catch(() => {});
  refresh();
}

for (const event of ["click", "touchend", "keydown", "visibilitychange"]) {
  document.addEventListener(event, wake);
}
document.getElementById("sound-test").addEventListener("click", playSamples);
setInterval(refresh, CHECK_PERIOD);
wake();
follow();
