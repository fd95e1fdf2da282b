// Turns and swaps the cube's faces, and writes the layout file.

import { act, request } from "./api.js";
import { byId, make, makeSelect, setText, toast, wordsOf } from "./dom.js";

const FACES = ["front", "right", "back", "left", "top", "bottom"];

async function download() {
  const href = URL.createObjectURL(await (await request("GET", "layout")).blob());
  make("a", { href, download: "layout.toml" }).click();
  URL.revokeObjectURL(href);
}

/** @returns {Part} */
export function cubeEditor() {
  /** @type {Display | undefined} */
  let display;
  /** @type {Panel[]} */
  let panels = [];
  let pendingEdits = 0;
  let latestEdit = Promise.resolve(true);
  /** @type {ReturnType<typeof editorOf>[]} */
  const editors = [];

  /** Edits go out in turn, and each starts from the one before it. */
  async function send() {
    const body = { panels: structuredClone(panels) };
    showPanels();
    pendingEdits += 1;
    latestEdit = latestEdit.then(() => act("PUT", "cube", body));
    await latestEdit;
    pendingEdits -= 1;
  }

  /** @param {number} n */
  function editorOf(n) {
    const title = `Panel ${n + 1}`;
    const face = makeSelect(FACES, { ariaLabel: `${title}: face` });
    const turn = make("button", { type: "button", title: "Turn by a quarter" });
    face.addEventListener("change", () => {
      const displaced = panels.find((panel) => panel.face === face.value);
      if (displaced) displaced.face = panels[n].face;
      panels[n].face = face.value;
      send();
    });
    turn.addEventListener("click", () => {
      panels[n].rotation = (panels[n].rotation + 90) % 360;
      send();
    });
    return {
      title,
      face,
      turn,
      item: byId("panels").appendChild(make("li", {}, make("strong", {}, title), face, turn)),
    };
  }

  function showPanels() {
    for (const { item } of editors.splice(panels.length)) item.remove();
    panels.forEach(({ face, rotation }, n) => {
      editors[n] ??= editorOf(n);
      const editor = editors[n];
      if (editor.face.value !== face) editor.face.value = face;
      setText(editor.turn, `↻ ${rotation}°`);
      editor.turn.ariaLabel = `${editor.title}: turn, now ${rotation}°`;
    });
  }

  byId("show-faces").addEventListener("click", () => act("POST", "show/pattern", { name: "faces" }));
  byId("show-panels").addEventListener("click", () => act("POST", "show/pattern", { name: "panels" }));
  byId("toggle-cube").addEventListener("click", () =>
    act("PUT", "cube", { panels: display?.is_cube ? [] : panels }),
  );
  byId("save-layout").addEventListener("click", async () => {
    await latestEdit;
    if (!display?.layout_file) download().catch((error) => toast(wordsOf(error), "bad"));
    else if (await act("POST", "layout/save")) toast(`Wrote ${display.layout_file}.`);
  });

  return (state) => {
    display = state.display;
    if (pendingEdits === 0) panels = display.cube?.panels ?? [];
    showPanels();
    const { layout_file: file, layout_is_saved: isSaved } = display;
    setText(
      byId("layout-note"),
      file ? `${file}${isSaved ? "" : ": not saved"}` : "Pass the file to --layout next time.",
    );
    setText(byId("toggle-cube"), display.is_cube ? "Use as a wall" : "Use as a cube");
    setText(byId("save-layout"), file ? "Write layout" : "Download layout");
  };
}
