// Draws a picture as LEDs: on a flat wall, or on a cube that turns.

import { make } from "./dom.js";

const UNLIT = "#0d0e11";
const DOT_RADIUS = 0.44;
/** With fewer screen pixels than this for each, round LEDs are only moiré. */
const SMALLEST_DOT_PX = 3;
/** Smaller LEDs have paler gaps between them, for the same reason. */
const SHARP_DOT_PX = 7;
const LARGEST_DOT_PX = 24;
const CUBE_SHARE_OF_VIEW = 0.6;
const DEGREES_PER_PX = 0.45;
const DEGREES_PER_KEY = 15;
/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {HTMLCanvasElement} canvas */
export function contextOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * A black tile with a hole for one LED.
 * @param {number} side
 */
function bezel(side) {
  const pen = contextOf(make("canvas", { width: side, height: side }));
  pen.globalAlpha = Math.min(side / SHARP_DOT_PX, 1);
  pen.rect(0, 0, side, side);
  pen.arc(side / 2, side / 2, side * DOT_RADIUS, 0, 2 * Math.PI);
  pen.fill("evenodd");
  return pen.createPattern(pen.canvas, "repeat");
}

/** A rectangle of the picture, on a canvas of its own. */
class Tile {
  /**
   * @param {string} className
   * @param {DOMRect} part
   * @param {number} screenPxPerLed
   */
  constructor(className, part, screenPxPerLed) {
    const dot = Math.min(Math.ceil(screenPxPerLed * devicePixelRatio), LARGEST_DOT_PX) || 1;
    this.part = part;
    this.canvas = make("canvas", { className, width: part.width * dot, height: part.height * dot });
    this.bezel = dot >= SMALLEST_DOT_PX ? bezel(dot) : null;
  }

  /** @param {CanvasImageSource} picture */
  draw(picture) {
    const { width, height } = this.canvas;
    const pen = contextOf(this.canvas);
    pen.imageSmoothingEnabled = false;
    pen.fillStyle = UNLIT;
    pen.fillRect(0, 0, width, height);
    pen.globalCompositeOperation = "lighten";
    pen.drawImage(picture, this.part.x, this.part.y, this.part.width, this.part.height, 0, 0, width, height);
    pen.globalCompositeOperation = "source-over";
    if (!this.bezel) return;
    pen.fillStyle = this.bezel;
    pen.fillRect(0, 0, width, height);
  }
}

/**
 * A still picture as LEDs.
 * @param {HTMLCanvasElement} picture
 * @param {number} screenWidthPx
 */
export function asLeds(picture, screenWidthPx) {
  const tile = new Tile("", new DOMRect(0, 0, picture.width, picture.height), screenWidthPx / picture.width);
  tile.draw(picture);
  return tile.canvas;
}

export class LedView {
  /** @type {Tile[]} */
  #tiles = [];
  /** @type {CanvasImageSource} */
  #picture = make("canvas");
  #arrangement = "";
  #box;

  /** @param {HTMLElement} box */
  constructor(box) {
    this.#box = box;
  }

  /**
   * @param {Display} display
   * @param {Display["cube"]} cube Null for the flat wall.
   */
  arrange({ width, height }, cube) {
    const box = this.#box;
    box.classList.toggle("turns", cube !== null);
    box.tabIndex = cube ? 0 : -1;
    box.style.setProperty("--aspect", String(Math.max(width / height, 1)));
    const arrangement = JSON.stringify([width, height, cube, box.clientWidth, box.clientHeight]);
    if (arrangement === this.#arrangement) return;
    this.#arrangement = arrangement;

    if (cube) {
      const side = cube.side_px;
      const scale = (Math.min(box.clientWidth, box.clientHeight) * CUBE_SHARE_OF_VIEW) / side;
      this.#tiles = cube.panels.map(({ face, rotation }, n) => {
        const part = new DOMRect((n * side) % width, Math.floor((n * side) / width) * side, side, side);
        const tile = new Tile(face, part, scale);
        tile.canvas.style.setProperty("--turn", `${rotation}deg`);
        return tile;
      });
      const faces = make("div", { className: "cube" }, ...this.#tiles.map((tile) => tile.canvas));
      box.replaceChildren(make("div", { className: "scene" }, faces));
    } else {
      const scale = Math.min(box.clientWidth / width, box.clientHeight / height);
      this.#tiles = [new Tile("wall", new DOMRect(0, 0, width, height), scale)];
      box.replaceChildren(this.#tiles[0].canvas);
    }
    this.draw(this.#picture);
  }

  /** @param {CanvasImageSource} picture */
  draw(picture) {
    this.#picture = picture;
    for (const tile of this.#tiles) tile.draw(picture);
  }
}

/**
 * Turns all cubes inside `views` together, by dragging or by the arrow keys.
 * @param {HTMLElement} views
 */
export function makeTurnable(views) {
  let [yaw, pitch] = [-34, -24];
  /** @type {PointerEvent | undefined} */
  let held;

  /**
   * @param {number} right
   * @param {number} down
   */
  function turn(right, down) {
    yaw += right;
    pitch = Math.max(-90, Math.min(90, pitch - down));
    views.style.setProperty("--yaw", `${yaw}deg`);
    views.style.setProperty("--pitch", `${pitch}deg`);
  }
  turn(0, 0);

  views.addEventListener("pointerdown", (event) => {
    if (!views.querySelector(".turns")) return;
    held = event;
    views.setPointerCapture(event.pointerId);
  });
  views.addEventListener("pointermove", (event) => {
    if (held?.pointerId !== event.pointerId || !views.hasPointerCapture(event.pointerId)) return;
    turn((event.clientX - held.clientX) * DEGREES_PER_PX, (event.clientY - held.clientY) * DEGREES_PER_PX);
    held = event;
  });
  views.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || !views.querySelector(".turns")) return;
    event.preventDefault();
    turn(arrow[0] * DEGREES_PER_KEY, arrow[1] * DEGREES_PER_KEY);
  });
}
