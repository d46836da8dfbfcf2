import { capitalised, element, group, readable } from "../../../io/report/web/dom.js";
import { whenChanged } from "./client.js";
/** @import { Client, Shown } from "./client.js" */

/** These are in new units whenever a slider moves, so a change in them means nothing. */
const WEIGHTED_FIGURES = ["cost", "lower bound", "lattice bound"];
const TIME_LIMIT_WARNING = "The time limit was reached: this is the best result so far.";

/** The text and its class. @param {Client} client @returns {[string, string]} */
function statusOf({ lost, busy, state: { run }, shown: { origin, status, legal, seconds } }) {
  if (lost) return ["Not connected", "bad"];
  if (busy) {
    const time = run && run.seconds >= 1 ? ` · ${Math.round(run.seconds)} s` : "";
    const phase = run?.phase ? ` · ${run.phase} · overflow ${readable(run.overflow)}` : "";
    return [`Routing${time}${phase}`, ""];
  }
  if (origin === "unrouted") return ["Not routed", "bad"];
  const time = seconds < 1 ? `${Math.ceil(1000 * seconds)} ms` : `${readable(Number(seconds.toFixed(1)))} s`;
  const how = { loaded: "as loaded", routed: time, "timed out": "time limit reached" }[origin];
  return [`${capitalised(status)} · ${how}`, legal ? "good" : "bad"];
}

/** @param {Client} client @param {HTMLElement} line */
export function showStatus(client, line) {
  const show = whenChanged((/** @type {[string, string]} */ [textContent, className]) => {
    Object.assign(line, { textContent, className });
  });
  client.watch(() => {
    document.body.classList.toggle("busy", client.busy && !client.lost);
    show(statusOf(client));
  });
}

/** @param {string} name @param {number} value @param {number} before */
function figureRow(name, value, before) {
  const change = WEIGHTED_FIGURES.includes(name) ? 0 : Number((value - before).toFixed(3));
  const delta = element("small", { className: change < 0 ? "good" : "" });
  if (change !== 0) delta.append((change < 0 ? "−" : "+") + readable(Math.abs(change)));
  return element("div", { className: "figure" }, name, element("b", {}, readable(value)), delta);
}

/** The figures of the result on show, how the latest change moved them, and its warnings. @param {Client} client */
export function resultPanel(client) {
  const root = element("div");
  /** @type {Shown | null} */
  let listed = null;
  client.watch(() => {
    if (listed === client.shown) return;
    listed = client.shown;
    const earlier = new Map(client.earlierFigures);
    const rows = listed.figures.map(([name, value]) => figureRow(name, value, earlier.get(name) ?? value));
    const warnings = [...(listed.origin === "timed out" ? [TIME_LIMIT_WARNING] : []), ...listed.warnings];
    const notes = warnings.map((warning) => element("p", { className: "note" }, warning));
    root.replaceChildren(
      rows.length > 0 ? group("Result", ...rows) : "",
      notes.length > 0 ? group("Warnings", ...notes) : "",
    );
  });
  return root;
}
