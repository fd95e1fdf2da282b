// The tabs, with the keys that people expect of them.

import { byId } from "./dom.js";

/** @returns {Part} */
export function tabs() {
  const all = [...byId("tabs").querySelectorAll("button")];

  /** @param {HTMLButtonElement} chosen */
  function select(chosen) {
    for (const tab of all) {
      const panel = byId(tab.getAttribute("aria-controls") ?? "");
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      panel.hidden = tab !== chosen;
      if (tab === chosen) panel.dispatchEvent(new Event("shown"));
    }
  }

  for (const tab of all) {
    tab.addEventListener("click", () => select(tab));
    tab.addEventListener("keydown", (event) => {
      const shown = all.filter((other) => !other.hidden);
      const here = shown.indexOf(tab);
      const place = { ArrowLeft: here - 1, ArrowRight: (here + 1) % shown.length, Home: 0, End: -1 }[
        event.key
      ];
      const next = place === undefined ? undefined : shown.at(place);
      if (!next) return;
      event.preventDefault();
      next.focus();
      select(next);
    });
  }
  select(all[0]);

  return ({ display, cards }) => {
    byId("cube-tab").hidden = display.cube === null;
    byId("settings-tab").hidden = cards.length === 0;
  };
}
