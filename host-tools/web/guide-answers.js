// The answers of one of the guide's questions, as drawings of LEDs.

import { make } from "./dom.js";
import { asLeds, contextOf } from "./leds.js";

/** About how wide a drawing gets, alone in its row and beside others. */
const WIDTH_PX = { large: 290, small: 130 };
/** @type {Record<string, string | undefined>} */
const INKS = { "#": "#fff", R: "#f43", G: "#2e5", B: "#47f", Y: "#fe2", C: "#2ef", M: "#f4f" };
const UNLIT = "#333a49";

/**
 * @param {string[]} rows
 * @param {number} widthPx
 */
function drawingOf(rows, widthPx) {
  const picture = make("canvas", { width: rows[0].length, height: rows.length });
  const pen = contextOf(picture);
  rows.forEach((row, y) => {
    [...row].forEach((letter, x) => {
      pen.fillStyle = INKS[letter] ?? UNLIT;
      pen.fillRect(x, y, 1, 1);
    });
  });
  return Object.assign(asLeds(picture, widthPx), { ariaHidden: "true" });
}

/**
 * @param {Question} question
 * @param {(count: number) => void} choose
 */
function counter({ min, max }, choose) {
  const range = { type: "number", min: `${min}`, max: `${max}`, required: true };
  const field = make("input", { id: "guide-count", inputMode: "numeric", ...range });
  const next = make("button", { type: "submit", className: "primary" }, "Next");
  const form = make("form", { className: "row fields" }, make("label", {}, "LEDs", field), next);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    choose(field.valueAsNumber);
  });
  return form;
}

/**
 * @param {Question} question
 * @param {(number: number) => void} choose
 * @returns {HTMLElement[]}
 */
export function answersOf(question, choose) {
  const { form, answers } = question;
  /** @param {string} caption */
  const example = (caption) =>
    make("figure", {}, drawingOf(answers[0].drawing, WIDTH_PX.large), make("figcaption", {}, caption));
  if (form === "count") return [example(answers[0].label), counter(question, choose)];

  const isFine = ["multiplexing", "confirmation"].includes(question.topic);
  const widthPx = isFine ? WIDTH_PX.large : WIDTH_PX.small;
  const buttons = answers.map(({ label, drawing }, n) => {
    const look = form === "tries" ? make("b", {}, `${n + 1}`) : drawingOf(drawing, widthPx);
    const button = make("button", { type: "button", value: `${n + 1}` }, look, make("span", {}, label));
    button.addEventListener("click", () => choose(n + 1));
    return button;
  });
  const list = make("div", { className: form }, ...buttons);
  list.classList.toggle("fine", isFine);
  return form === "tries" ? [example("Look for something like this"), list] : [list];
}
