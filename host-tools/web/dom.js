// Finding and making elements. Strings only ever become text, so no name can become markup.

const TOAST_MS = { good: 3000, bad: 9000 };
let toastTimer = 0;

/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [type]
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof (type ?? HTMLElement))) throw new Error(`the page has no #${id} of that type`);
  return /** @type {T} */ (found);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * @param {string[]} choices
 * @param {{ id?: string, ariaLabel?: string }} properties
 * @returns {HTMLSelectElement}
 */
export function makeSelect(choices, properties) {
  const select = Object.assign(document.createElement("select"), properties);
  select.append(...choices.map((choice) => new Option(choice)));
  return select;
}

/**
 * Leaves text that is already right alone, so that it stays selected and is not read out again.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Fills a description list.
 * @param {HTMLElement} list
 * @param {[name: string, value: string, help?: string][]} facts
 */
export function setFacts(list, facts) {
  while (list.children.length > facts.length) list.lastElementChild?.remove();
  facts.forEach(([name, value, help], n) => {
    const fact = list.children[n] ?? list.appendChild(make("div", {}, make("dt"), make("dd")));
    fact.setAttribute("title", help ?? "");
    setText(fact.children[0], name);
    setText(fact.children[1], value);
  });
}

/** @param {string} words */
export function capitalised(words) {
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** @param {unknown} error */
export function wordsOf(error) {
  return capitalised(error instanceof Error ? error.message : String(error));
}

/**
 * @param {string} message
 * @param {"good" | "bad"} mood
 */
export function toast(message, mood = "good") {
  const box = byId("toast");
  box.textContent = message;
  box.classList.toggle("bad", mood === "bad");
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => box.replaceChildren(), TOAST_MS[mood]);
}
