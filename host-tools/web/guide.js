// The guide that finds a panel's settings. The server leads it, so every open page shows the same.

import { act, changes, get, pause, request } from "./api.js";
import { byId, make, setText, toast, wordsOf } from "./dom.js";
import { answersOf } from "./guide-answers.js";

const dialog = byId("guide", HTMLDialogElement);
/** @type {Question | undefined} What the dialog asks. It also stays open for a result or a failure. */
let asked;
/** Counts the showings of tries, of which only the latest goes on. */
let showing = 0;
let isBusy = false;

/**
 * @param {string} number
 * @param {string} text
 * @param {string} hint
 * @param {HTMLElement[]} content
 */
function show(number, text, hint, content) {
  showing++;
  setText(byId("guide-number"), number);
  setText(byId("guide-text"), text);
  setText(byId("guide-hint"), hint);
  setText(byId("guide-try"), "");
  setText(byId("guide-leave"), asked ? "Leave" : "Close");
  byId("guide-trouble").hidden = true;
  byId("guide-actions").hidden = !asked;
  byId("guide-answers").replaceChildren(...content);
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
  byId("guide-text").focus();
}

/** @param {Question} question */
function ask(question) {
  const { topic, form, number, text, hint } = question;
  const isAdvice = topic === "advice";
  asked = question;
  show(isAdvice ? "No match" : `Question ${number}`, text, hint, answersOf(question, reply));
  const refusals = { choice: "None of these", tries: "None of them", count: "No such line" };
  setText(byId("guide-none"), topic === "confirmation" ? "No" : refusals[form]);
  byId("guide-none").hidden = isAdvice;
  byId("guide-again").hidden = isAdvice;
  byId("guide-back").hidden = number === 1;
}

/** @param {string} command */
function finish(command) {
  asked = undefined;
  const hint = "This command sets another card up for the same panel:";
  show("Done", "The panel's settings are saved.", hint, [make("code", {}, command)]);
}

/**
 * Shows the tries in turn.
 * @param {Question} question Whose first try is on the panel.
 */
async function play({ turn, answers, try_ms }) {
  if (try_ms === undefined) return;
  const mine = ++showing;
  const buttons = [...byId("guide-answers").querySelectorAll("button")];
  for (const [n, { label }] of answers.entries()) {
    const isShown = n === 0 || (await post("guide/try", { turn, number: n + 1 }));
    if (!isShown || mine !== showing) return;
    for (const button of buttons) button.ariaCurrent = String(button === buttons[n]);
    setText(byId("guide-try"), `On the panel now: try ${n + 1} of ${answers.length}, ${label}`);
    await pause(try_ms);
    if (mine !== showing) return;
  }
}

/**
 * @param {string} path
 * @param {object} body
 * @returns {Promise<Response | undefined>} Nothing if it has failed, which the dialog then says.
 */
async function post(path, body) {
  const mine = showing;
  try {
    return await request("POST", path, body);
  } catch (error) {
    // A try that a reply has overtaken is of no interest.
    if (mine !== showing) return undefined;
    if (!dialog.open) toast(wordsOf(error), "bad");
    setText(byId("guide-trouble"), wordsOf(error));
    byId("guide-trouble").hidden = false;
    return undefined;
  }
}

/**
 * Does one thing at a time, so that a double click answers only one question.
 * @param {() => Promise<void>} work
 */
async function alone(work) {
  if (isBusy) return;
  isBusy = true;
  dialog.ariaBusy = "true";
  try {
    await work();
  } finally {
    isBusy = false;
    dialog.ariaBusy = "false";
    changes.dispatchEvent(new Event("change"));
  }
}

/**
 * @param {string} path
 * @param {object} body
 */
function advance(path, body) {
  return alone(async () => {
    showing++;
    const next = await (await post(path, body))?.json();
    if (!next) return;
    if ("command" in next) return finish(next.command);
    ask(next);
    play(next);
  });
}

/** @param {number | "none" | "back"} answer */
function reply(answer) {
  return advance("guide/reply", { turn: asked?.turn, answer });
}

/** @param {number} card */
export function startGuide(card) {
  return advance(`cards/${card}/guide`, {});
}

/** Takes the server's word for where the guide stands, after a reload or another page's reply. */
async function catchUp() {
  try {
    const question = await get("guide");
    if (question.turn !== asked?.turn) ask(question);
  } catch {
    if (!asked) return;
    const trouble = byId("guide-trouble");
    const cause = trouble.hidden
      ? "It was left alone for too long, or ended from elsewhere."
      : trouble.textContent;
    asked = undefined;
    show("", "The guide has ended.", cause, []);
  }
}

/** @returns {Part} */
export function guide() {
  byId("guide-back").addEventListener("click", () => reply("back"));
  byId("guide-none").addEventListener("click", () => reply("none"));
  byId("guide-again").addEventListener("click", () =>
    alone(async () => {
      const question = asked;
      showing++;
      if (question && (await post("guide/try", { turn: question.turn, number: 1 }))) play(question);
    }),
  );
  // A reply under way would open the dialog again.
  byId("guide-leave").addEventListener("click", () => isBusy || dialog.close());
  dialog.addEventListener("cancel", (event) => isBusy && event.preventDefault());
  dialog.addEventListener("close", async () => {
    showing++;
    if (!asked) return;
    // It stays the question until the server has left it, or a poll would open it again.
    if (await act("DELETE", "guide")) toast("The old settings are back.");
    asked = undefined;
  });
  return ({ guide }) => {
    if (guide?.turn !== asked?.turn && (dialog.open || !asked)) alone(catchUp);
  };
}
