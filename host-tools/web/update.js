// Updates of the cards' gateware: the form, and each card's progress and result.

import { act } from "./api.js";
import { byId, capitalised, make, setText } from "./dom.js";

/** @param {Update} update */
function storyOf(update) {
  if (update.state === "running") return `${capitalised(update.step)}, ${update.percent} %`;
  if (update.state === "failed") return capitalised(update.message);
  const next = update.needs_power_cycle ? "\nSwitch it off and on to start that." : "";
  return `${capitalised(update.message)}.${next}`;
}

function rowOf() {
  const [name, bar, story] = [make("strong"), make("progress", { max: 100 }), make("p")];
  const element = byId("updates").appendChild(make("li", {}, name, bar, story));

  /** @param {Card} card */
  function show({ address, status, update }) {
    element.hidden = update === null;
    if (update === null) return;
    setText(name, status?.name ? `${status.name} (${address})` : address);
    bar.ariaLabel = `Update of ${address}`;
    bar.hidden = update.state !== "running";
    if (update.state === "running") bar.value = update.percent;
    // Only the result is read out.
    story.role = update.state === "running" ? null : "status";
    story.className = update.state;
    setText(story, storyOf(update));
  }
  return { element, show };
}

/** @returns {Part} */
export function update() {
  const [file, choice] = [byId("update-file", HTMLInputElement), byId("update-card", HTMLSelectElement)];
  byId("update-form").addEventListener("submit", (event) => {
    event.preventDefault();
    const query = `change_profile=${byId("update-profile", HTMLInputElement).checked}`;
    act("POST", `${choice.value}update?${query}`, file.files?.[0]);
  });
  /** @type {ReturnType<typeof rowOf>[]} */
  const rows = [];
  return ({ cards }) => {
    byId("update-form").hidden = cards.length === 0;
    byId("update-card-field").hidden = cards.length < 2;
    byId("start-update", HTMLButtonElement).disabled = cards.some((card) => card.update?.state === "running");
    for (const { element } of rows.splice(cards.length)) element.remove();
    choice.length = 1 + cards.length;
    cards.forEach((card, n) => {
      choice.options[1 + n].value = `cards/${n}/`;
      setText(choice.options[1 + n], card.address);
      rows[n] ??= rowOf();
      rows[n].show(card);
    });
  };
}
