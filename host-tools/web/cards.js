// The status and counters of each card, and of the PixelPulse controller.

import { act } from "./api.js";
import { byId, capitalised, make, setFacts, setText, toast } from "./dom.js";
import { startGuide } from "./guide.js";
import { jackAdvice, jackFacts } from "./jacks.js";

/** @type {Record<string, string | undefined>} */
const FLASH = {
  silent: "Does not answer",
  blank: "Nothing saved",
  damaged: "Damaged: defaults in use",
  loaded: "Settings loaded",
  "save-failed": "Save failed",
};

/** @type {Record<string, string | undefined>} */
const GOLDEN = {
  missing: "None yet",
  "in-reserve": "In reserve",
  running: "Running: update the card",
};

/** @param {number} number */
const figure = (number) => number.toLocaleString("en");

/** @param {Record<string, number>} counts */
const total = (counts) => Object.values(counts).reduce((sum, count) => sum + count, 0);

/** @param {number} ms */
function duration(ms) {
  const [days, clock] = [Math.floor(ms / 86_400_000), new Date(ms).toISOString().slice(11, 19)];
  return days > 0 ? `${days} d ${clock}` : clock;
}

/** @param {CardStatus} status */
function loadOf({ load_percent, limiting }) {
  if (load_percent === null) return "Not measured";
  return `${load_percent.toFixed(1)} %${limiting ? ", limited" : ""}`;
}

/** @param {Universes | null} universes */
function rangeOf(universes) {
  if (universes === null) return "Not in its gateware";
  return universes.enabled ? `${universes.first} to ${universes.last}` : "Off";
}

/** @param {CardStatus} status */
function troubleOf({ failing_sdram_lines, capped }) {
  if (failing_sdram_lines.length === 0) {
    return capped ? "Brightness is capped until panel.confirmed is on." : "";
  }
  const names = failing_sdram_lines.map((line) => `DQ${line}`).join(", ");
  return (
    `Its SDRAM has failed its test on ${names}, so it shows no pictures. ` +
    "Check that the bitstream is for the revision printed on the board. " +
    "If it is, see docs/bring-up.md. PROFILE=cube and PROFILE=quad need no SDRAM."
  );
}

/**
 * @param {CardStatus} status
 * @returns {[string, string][]}
 */
function factsOf(status) {
  const missing = [...status.missing_settings, ...status.missing_counters].join(", ");
  return [
    ["Link", status.link_mbit > 0 ? `${status.link_mbit} Mbit/s` : "Down"],
    ...jackFacts(status),
    ["Pictures", `${figure(status.pictures_per_second)} a second`],
    ["Refresh", `${figure(status.refresh_hz)} Hz`],
    ["Load", loadOf(status)],
    ["sACN universes", rangeOf(status.universes.sacn)],
    ["Art-Net universes", rangeOf(status.universes.artnet)],
    ["Uptime", duration(status.uptime_ms)],
    ["Screen", capitalised(status.screen.replace("-", " "))],
    ["Flash", FLASH[status.flash] ?? capitalised(status.flash)],
    ["Board", `${status.board}, ${status.profile}`],
    ["Gateware", missing ? `${status.version}; update it to get ${missing}` : status.version],
    ["Build", status.build ?? "Too old to tell"],
    ["Golden image", status.golden ? (GOLDEN[status.golden] ?? status.golden) : "None: updates need JTAG"],
    ["MAC", status.mac],
    ["Frames received", figure(status.received)],
    ["Used", figure(total(status.used))],
    ["Dropped", figure(total(status.dropped))],
  ];
}

/**
 * @param {number} index
 * @param {Catalog["counters"]} counters
 */
function panelOf(index, counters) {
  const [title, badge, trouble] = [
    make("h2"),
    make("p", { className: "badge" }),
    make("p", { className: "hint" }),
  ];
  const [facts, used, dropped] = [0, 1, 2].map(() => make("dl", { className: "facts" }));
  const identify = make("button", { type: "button", title: "Flash its test screen" }, "Identify");
  identify.addEventListener("click", async () => {
    if (await act("POST", `cards/${index}/identify`)) toast("The card flashes its test screen.");
  });
  const guide = make("button", { type: "button", className: "start-guide" }, "Find the panel's settings");
  guide.addEventListener("click", () => startGuide(index));
  const element = make(
    "section",
    { className: "panel" },
    make("div", { className: "row spread" }, title, make("div", { className: "row" }, badge, identify)),
    trouble,
    facts,
    guide,
    make("details", {}, make("summary", {}, "Frames used, by protocol"), used),
    make("details", {}, make("summary", {}, "Frames dropped, by cause"), dropped),
  );
  byId("card-list").append(element);

  /**
   * @param {HTMLElement} list
   * @param {Record<string, number>} counts
   */
  function showCounts(list, counts = {}) {
    const known = counters.filter(({ name }) => name in counts);
    setFacts(
      list,
      known.map(({ name, help }) => [name, figure(counts[name]), help]),
    );
  }

  /**
   * Counters that end no frame stand beside the status's other keys, if the card has them.
   * @param {CardStatus} status
   * @returns {[string, string, string][]}
   */
  function otherTotals(status) {
    const values = new Map(Object.entries(status));
    return counters
      .filter(({ name }) => values.has(name) && name !== "received")
      .map(({ name, help }) => [capitalised(name.replace("_", " ")), figure(values.get(name)), help]);
  }

  /** @param {Card} card */
  function show({ address, error, status }) {
    setText(title, status?.name ? `${status.name} (${address})` : address);
    setText(badge, error ? "No answer" : "Online");
    badge.classList.toggle("bad", error !== null);
    const advice = status ? `${troubleOf(status)} ${jackAdvice(status)}`.trim() : "";
    setText(trouble, capitalised(error ?? advice));
    trouble.hidden = trouble.textContent === "";
    facts.inert = error !== null;
    setFacts(facts, status ? [...factsOf(status), ...otherTotals(status)] : []);
    showCounts(used, status?.used);
    showCounts(dropped, status?.dropped);
  }
  return { element, show };
}

/**
 * @param {Catalog} catalog
 * @returns {Part}
 */
export function cards(catalog) {
  /** @type {ReturnType<typeof panelOf>[]} */
  const panels = [];
  return ({ cards, pixelpulse: { sender, tcp_port, udp_port, fps, network } }) => {
    for (const { element } of panels.splice(cards.length)) element.remove();
    cards.forEach((card, n) => {
      panels[n] ??= panelOf(n, catalog.counters);
      panels[n].show(card);
    });
    setFacts(byId("pixelpulse"), [
      ["Sender", sender ? `${sender.name} (${sender.address})` : "None connected"],
      ["TCP and UDP port", `${tcp_port}, ${udp_port}`],
      ["Frames", `${fps.actual} a second`],
      ["Received", figure(network.received_frames)],
      ["Dropped", figure(network.dropped_frames)],
      ["Latency", network.latency_ms === null ? "–" : `${network.latency_ms} ms`],
    ]);
  };
}
