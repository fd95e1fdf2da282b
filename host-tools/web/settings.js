// A form for one card's settings, built from the settings table.

import { act, get } from "./api.js";
import { byId, make, makeSelect, setText, toast, wordsOf } from "./dom.js";

/** @type {Record<string, string | undefined>} */
const TITLES = {
  "": "General",
  net: "Network",
  light: "Light",
  cube: "Cube protocol",
  colorlight: "Colorlight protocol",
  "5a75b": "5A75B protocol",
  ddp: "DDP",
  sacn: "sACN",
  artnet: "Art-Net",
  canvas: "Canvas",
  panel: "Panels",
  timing: "Timing",
  show: "Shows",
  power: "Power",
};

/** One setting's row of the form. */
class Field {
  /** What the card had when it was last read. */
  stored = "";
  /** A card has no settings for connectors that it does not drive, nor those newer than its gateware. */
  applies = true;

  /** @param {Setting} setting */
  constructor({ name, help, accepts, secret, choices, min, max, long }) {
    const id = `setting-${name}`;
    const range = min === undefined ? {} : { type: "number", min: `${min}`, max: `${max}`, required: true };
    const secrecy = secret ? { type: "password", placeholder: "unchanged" } : {};
    this.name = name;
    this.secret = secret;
    if (choices) this.input = makeSelect(choices, { id });
    else if (long) this.input = make("textarea", { id, title: accepts, rows: 4, spellcheck: false });
    else
      this.input = make("input", {
        id,
        title: accepts,
        autocomplete: secret ? "new-password" : "off",
        ...range,
        ...secrecy,
      });
    const hint = min === undefined ? help : `${help} ${accepts}.`;
    this.input.setAttribute("aria-describedby", `${id}-help`);
    this.row = make(
      "div",
      { className: "setting" },
      make("label", { htmlFor: id }, name),
      make("p", { className: "hint", id: `${id}-help` }, long ? `${help} Takes ${accepts}.` : hint),
      this.input,
    );
  }

  get isChanged() {
    return this.input.value !== this.stored;
  }

  /**
   * @param {string | number | undefined} value
   * @param {boolean} keepsEdit
   */
  load(value, keepsEdit) {
    const edit = keepsEdit && this.isChanged ? this.input.value : undefined;
    this.applies = value !== undefined || this.secret;
    this.input.disabled = !this.applies;
    this.input.value = String(value ?? "");
    if (this.input instanceof HTMLSelectElement && this.applies && this.input.selectedIndex < 0) {
      const text = `${value}, from a later release`;
      this.input.append(make("option", { value: `${value}`, selected: true, disabled: true }, text));
    }
    this.stored = this.input.value;
    if (edit !== undefined && this.applies) this.input.value = edit;
  }
}

/** @param {Field[]} fields */
function grouped(fields) {
  /** @type {Map<string, HTMLDetailsElement>} */
  const groups = new Map();
  for (const { name, row } of fields) {
    const prefix = name.slice(0, Math.max(name.indexOf("."), 0));
    const title = TITLES[prefix] ?? prefix.replace(/^j/, "Connector J");
    if (!groups.has(title))
      groups.set(title, make("details", { open: prefix === "" }, make("summary", {}, title)));
    groups.get(title)?.append(row);
  }
  return [...groups.values()];
}

/**
 * @param {Catalog} catalog
 * @returns {Part}
 */
export function settings(catalog) {
  const fields = catalog.settings.map((setting) => new Field(setting));
  const groups = grouped(fields);
  const [list, chooser] = [byId("settings-groups"), byId("settings-card", HTMLSelectElement)];
  const filter = byId("settings-filter", HTMLInputElement);
  const lacks = make("p", { className: "hint", id: "settings-lacks", hidden: true });
  /** The card whose values are in the form. */
  let loaded = -1;
  let wasOnline = false;

  function showChanges() {
    for (const field of fields) field.row.classList.toggle("changed", field.isChanged);
    const count = fields.filter((field) => field.isChanged).length;
    setText(byId("settings-note"), count > 0 ? `${count} changed` : "Unsaved values end at power-off.");
  }

  function showMatches() {
    const wanted = filter.value.trim().toLowerCase();
    for (const { row, name, applies } of fields) {
      row.hidden = !applies || !`${name} ${row.children[1].textContent}`.toLowerCase().includes(wanted);
    }
    for (const group of groups) group.hidden = !group.querySelector(".setting:not([hidden])");
  }

  async function load(keepsEdits = true) {
    const card = chooser.selectedIndex;
    list.inert = card !== loaded;
    try {
      const values = await get(`cards/${card}/settings`);
      if (card !== chooser.selectedIndex) return;
      for (const field of fields) field.load(values[field.name], keepsEdits && card === loaded);
      loaded = card;
      list.inert = false;
      showChanges();
      showMatches();
    } catch (error) {
      setText(byId("settings-note"), wordsOf(error));
    }
  }

  /** @param {boolean} saves */
  async function submit(saves) {
    if (loaded !== chooser.selectedIndex) return;
    const card = `cards/${loaded}`;
    const changed = fields.filter((field) => field.isChanged).map(({ name, input }) => [name, input.value]);
    if (changed.length > 0 && !(await act("PATCH", `${card}/settings`, Object.fromEntries(changed)))) return;
    await load(false);
    if (!saves) toast(changed.length > 0 ? "Applied." : "Nothing was changed.");
    else if (await act("POST", `${card}/save`)) toast("Saved to flash.");
  }

  list.before(lacks);
  list.append(...groups);
  list.addEventListener("input", showChanges);
  chooser.addEventListener("change", () => load());
  byId("settings").addEventListener("shown", () => load());
  byId("settings-form").addEventListener("submit", (event) => {
    event.preventDefault();
    submit(event.submitter === byId("save-settings"));
  });
  filter.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  filter.addEventListener("input", () => {
    showMatches();
    for (const group of groups) group.open = filter.value !== "" || group === groups[0];
  });

  return ({ cards }) => {
    while (chooser.length > cards.length) chooser.remove(cards.length);
    cards.forEach(({ address, status }, n) => {
      setText(
        chooser.options[n] ?? chooser.appendChild(new Option()),
        status?.name ? `${status.name} (${address})` : address,
      );
    });
    const missing = cards[chooser.selectedIndex]?.status?.missing_settings ?? [];
    setText(lacks, `Update this card's gateware to get ${missing.join(", ")}.`);
    lacks.hidden = missing.length === 0;
    const isOnline = cards[chooser.selectedIndex]?.error === null;
    if (isOnline && !wasOnline && !byId("settings").hidden) load();
    wasOnline = isOnline;
  };
}
