// The live view, and the virtual card's light beside it.

import { act, pause, request } from "./api.js";
import { byId, capitalised, make, setText } from "./dom.js";
import { contextOf, LedView, makeTurnable } from "./leds.js";

const FRAME_MS = 33;
const RETRY_MS = 1000;
const LIGHT_POLL_MS = 700;
/** The server answers within 10 s, even with nothing new. */
const PICTURE_PATIENCE_MS = 20000;
/** Two walls that are wider than this stand one above the other. */
const WIDE_ASPECT = 1.5;

/**
 * Runs `step` for ever, at most once in `intervalMs`, and not while the page is out of sight.
 * @param {number} intervalMs
 * @param {() => Promise<void>} step
 */
async function repeat(intervalMs, step) {
  for (;;) {
    await new Promise(requestAnimationFrame);
    await Promise.all([step().catch(() => pause(RETRY_MS)), pause(intervalMs)]);
  }
}

/** @param {LedView} view */
function followPictures(view) {
  const canvas = make("canvas");
  let query = "";
  repeat(FRAME_MS, async () => {
    const asked = query;
    // After a failure the server may be a new one, which counts from the start.
    query = "";
    const response = await request("GET", `picture${asked}`, undefined, PICTURE_PATIENCE_MS);
    const [number, width, height] = ["number", "width", "height"].map((name) =>
      Number(response.headers.get(`picture-${name}`)),
    );
    const rgb = new Uint8Array(await response.arrayBuffer());
    const image = new ImageData(width, height);
    const rgba = image.data.fill(255);
    for (let from = 0, to = 0; from < rgb.length; from += 3, to += 4) {
      rgba[to] = rgb[from];
      rgba[to + 1] = rgb[from + 1];
      rgba[to + 2] = rgb[from + 2];
    }
    contextOf(Object.assign(canvas, { width, height })).putImageData(image, 0, 0);
    view.draw(canvas);
    query = `?after=${number}`;
  });
}

/** @param {LedView} view */
function followLight(view) {
  repeat(LIGHT_POLL_MS, async () => {
    if (byId("simulation").hidden) return;
    const response = await request("GET", "simulated-light", undefined, PICTURE_PATIENCE_MS);
    view.draw(await createImageBitmap(await response.blob()));
  });
}

/** @param {State} state */
function describe({ showing, pixelpulse: { sender } }) {
  return {
    nothing: "Nothing is playing",
    pattern: capitalised(showing.name),
    text: `“${showing.name}”`,
    file: showing.name,
    pixelpulse: sender ? `PixelPulse from ${sender.name || sender.address}` : "PixelPulse",
  }[showing.kind];
}

/** @returns {Part} */
export function stage() {
  const [live, light] = [new LedView(byId("live")), new LedView(byId("light"))];
  const [asCube, asWall] = [byId("as-cube", HTMLInputElement), byId("as-wall", HTMLInputElement)];
  /** @type {Display | undefined} */
  let display;

  function arrange() {
    if (!display) return;
    const cube = asCube.checked ? display.cube : null;
    byId("shapes").hidden = display.cube === null;
    byId("simulation").hidden = !display.has_simulated_light;
    byId("views").classList.toggle("wide", !cube && display.width / display.height > WIDE_ASPECT);
    setText(
      byId("live-caption"),
      `Sent, ${display.width} × ${display.height}${cube ? " · drag to turn" : ""}`,
    );
    live.arrange(display, cube);
    light.arrange(display, cube);
  }

  byId("shapes").addEventListener("change", arrange);
  addEventListener("resize", arrange);
  byId("stop").addEventListener("click", () => act("DELETE", "show"));
  makeTurnable(byId("views"));
  followPictures(live);
  followLight(light);

  return (state) => {
    if (state.display.is_cube !== display?.is_cube) (state.display.is_cube ? asCube : asWall).checked = true;
    display = state.display;
    arrange();
    setText(byId("showing"), describe(state));
  };
}
