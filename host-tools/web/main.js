// Polls the server's state, hands it to the parts of the page, and says when something is gone.

import { changes, get, pause, Refusal, rememberToken } from "./api.js";
import { cards } from "./cards.js";
import { cubeEditor } from "./cube-editor.js";
import { byId, capitalised, setText, wordsOf } from "./dom.js";
import { guide } from "./guide.js";
import { load } from "./load.js";
import { play } from "./play.js";
import { settings } from "./settings.js";
import { sliders } from "./sliders.js";
import { stage } from "./stage.js";
import { tabs } from "./tabs.js";
import { update } from "./update.js";

const POLL_MS = 1000;
const PATIENCE_MS = 5000;
const UNAUTHORIZED = 401;

/**
 * @param {string} summary
 * @param {string} outage
 */
function showHealth(summary, outage) {
  setText(byId("health"), summary);
  byId("health").classList.toggle("bad", outage !== "");
  setText(byId("outage"), outage);
  byId("outage").hidden = outage === "";
}

/** @type {Part} */
function health({ cards, error, advice }) {
  const gone = cards.filter((card) => card.error).map((card) => card.address);
  const silence = gone.length === 1 ? `The card at ${gone[0]} does` : `${gone.length} cards do`;
  const outages = [
    gone.length > 0 && `${silence} not answer. Check power and cables.`,
    error && capitalised(error),
  ];
  const count = `${cards.length - gone.length} of ${cards.length} ${cards.length === 1 ? "card" : "cards"} online`;
  showHealth(cards.length > 0 ? count : "Connected", outages.filter(Boolean).join("\n"));
  setText(byId("advice"), capitalised(advice ?? ""));
  byId("advice").hidden = advice === null;
}

/** @param {unknown} error */
function showFailure(error) {
  const needsToken = error instanceof Refusal && error.status === UNAUTHORIZED;
  byId("sign-in").hidden = !needsToken;
  byId("main").inert = true;
  byId("main").hidden ||= needsToken;
  if (needsToken)
    showHealth("Locked", byId("token", HTMLInputElement).dataset.tried ? "That token is wrong." : "");
  else showHealth("Offline", `${wordsOf(error)}. The page reconnects as soon as glow75 serve is back.`);
}

function signIn() {
  const takeFromLink = () => {
    const token = new URLSearchParams(location.hash.slice(1)).get("token");
    if (token === null) return;
    rememberToken(token);
    history.replaceState(null, "", location.pathname);
  };
  takeFromLink();
  addEventListener("hashchange", takeFromLink);
  byId("sign-in").addEventListener("submit", (event) => {
    event.preventDefault();
    const field = byId("token", HTMLInputElement);
    rememberToken(field.value);
    field.dataset.tried = "yes";
    changes.dispatchEvent(new Event("change"));
  });
}

/** @param {Catalog} catalog */
function build(catalog) {
  return [
    health,
    stage(),
    sliders(),
    load(),
    play(catalog),
    cards(catalog),
    update(),
    settings(catalog),
    guide(),
    cubeEditor(),
    tabs(),
  ];
}

/** @type {Part[] | undefined} */
let parts;
let wake = () => {};
changes.addEventListener("change", () => wake());
signIn();
for (;;) {
  const changed = new Promise((resolve) => {
    wake = () => resolve(undefined);
  });
  try {
    parts ??= build(await get("catalog", PATIENCE_MS));
    const state = await get("state", PATIENCE_MS);
    Object.assign(byId("main"), { hidden: false, inert: false });
    byId("sign-in").hidden = true;
    for (const part of parts) part(state);
  } catch (error) {
    showFailure(error);
  }
  await Promise.race([changed, pause(POLL_MS)]);
}
