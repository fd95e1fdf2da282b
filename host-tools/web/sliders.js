// Brightness and gamma, which go to every card.

import { act } from "./api.js";
import { byId, setText } from "./dom.js";

/** A state that was asked for before a change must not pull the slider back. */
const SETTLE_MS = 500;

/**
 * @param {"brightness" | "gamma"} name
 * @param {(value: number) => string} format
 * @returns {(value: number | null, label?: string) => void} Shows the cards' own value.
 */
function slider(name, format) {
  const input = byId(name, HTMLInputElement);
  const output = byId(`${name}-value`);
  let isSending = false;
  let sentAt = -Infinity;

  // One request at a time, always of the latest value, so that a drag queues nothing.
  input.addEventListener("input", async () => {
    setText(output, format(input.valueAsNumber));
    if (isSending) return;
    isSending = true;
    for (let sent = NaN; sent !== input.valueAsNumber; ) {
      sent = input.valueAsNumber;
      await act("PUT", "light", { [name]: sent });
    }
    isSending = false;
    sentAt = performance.now();
  });

  return (value, label) => {
    if (isSending || performance.now() < sentAt + SETTLE_MS) return;
    input.disabled = value === null;
    if (value !== null) input.valueAsNumber = value;
    setText(output, label ?? (value === null ? "–" : format(value)));
  };
}

/** @returns {Part} */
export function sliders() {
  const brightness = slider("brightness", (percent) => `${percent} %`);
  const gamma = slider("gamma", (exponent) => exponent.toFixed(1));
  return ({ light }) => {
    brightness(light.brightness);
    gamma(light.gamma, light.curve === "cie1931" ? "CIE 1931" : undefined);
  };
}
