// What a card's panel says of its two jacks.

import { capitalised } from "./dom.js";

/**
 * @param {CardStatus} status
 * @returns {[string, string][]}
 */
export function jackFacts({ jacks }) {
  return (jacks ?? []).map(({ link_mbit, to_host }, n) => {
    const link = link_mbit > 0 ? `${link_mbit} Mbit/s` : "No link";
    return [`Jack ${n + 1}`, to_host ? `${link}, towards this host` : link];
  });
}

/** @param {CardStatus} status */
export function jackAdvice({ jack_advice }) {
  return jack_advice.map((advice) => capitalised(advice).replace("\n", ". ")).join(" ");
}
