/** @import { SceneData } from "../../../io/report/web/scene.js" */

/**
 * As tools/view/session.cpp writes them.
 * @typedef {Record<string, string>} Changes by the keys of the controls, over the first settings
 * @typedef {{key: string, label: string, kind: string, value: string, acts: boolean, min: number,
 *   max: number, choices: string[]}} Control
 * @typedef {{title: string, origin: "unrouted" | "loaded" | "routed" | "timed out", status: string,
 *   legal: boolean, seconds: number, figures: [string, number][], warnings: string[],
 *   scene: SceneData}} Shown
 * @typedef {{seconds: number, phase: string, overflow: number}} Run
 * @typedef {{session: string, result: string, run: Run | null, failure: string, changes: Changes,
 *   controls: Control[], locked: string[], shown?: Shown}} State
 * @typedef {{files: string[], warnings: string[], repeats: boolean, command: string}} Saved
 */

/** A slider must rest this long before it is sent, so that a drag does not start a run for each pixel. */
const SETTLE_MILLISECONDS = 25;
const BUSY_POLL_MILLISECONDS = 250;
const IDLE_POLL_MILLISECONDS = 700;
const SUPERSEDED = 204;
export const NO_ANSWER = "Tollway does not answer. Is “tollway view” still running?";

/**
 * Null if a newer request took this one's place.
 * @param {string} path @param {object} [body]
 */
export async function ask(path, body) {
  const post = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  const response = await fetch(`api/${path}`, body ? post : {}).catch(() => {
    throw new Error(NO_ANSWER);
  });
  if (response.status === SUPERSEDED) return null;
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

/**
 * Wraps `show` so that it is called only with a value that differs from the last.
 * @template T
 * @param {(value: T) => void} show
 * @returns {(value: T) => void}
 */
export function whenChanged(show) {
  let last = "";
  return (value) => {
    if (last === JSON.stringify(value)) return;
    last = JSON.stringify(value);
    show(value);
  };
}

/** Follows the server's state, which all pages share, and sends it this page's requests. */
export class Client {
  /** What this page has asked for, until the server has answered. @type {Changes | null} */
  asked = null;
  /** Why the last request came to nothing. */
  refusal = "";
  /** @type {Saved | null} */
  saved = null;
  saving = false;
  lost = false;
  /** @type {(() => void)[]} */
  #listeners = [];
  #page = String(Math.random());
  #serial = 0;
  #sought = "";
  /** When this page's latest change began. @type {Shown["figures"]} */
  #startFigures = [];
  #settleTimer = 0;
  #pollTimer = 0;
  /** States are fetched one at a time, so that an old one never follows a newer. */
  #fetches = Promise.resolve();

  /** @param {State & {shown: Shown}} first */
  constructor(first) {
    /** @type {State} */
    this.state = first;
    this.shown = first.shown;
    /** The figures from before the latest change. A whole drag is one change. */
    this.earlierFigures = first.shown.figures;
    document.addEventListener("visibilitychange", () => this.#refresh());
    if (first.shown.origin === "unrouted" && !first.run) this.route({});
    this.#pollLater();
  }

  get busy() {
    return this.asked !== null || this.state.run !== null;
  }

  /** Calls `listener` now, and whenever anything may have changed. @param {() => void} listener */
  watch(listener) {
    this.#listeners.push(listener);
    listener();
  }

  /** The value that is in force, or is about to be. @param {Control} control */
  valueFor({ key, value }) {
    return this.asked?.[key] ?? value;
  }

  /**
   * @param {string} key
   * @param {string | null} value null for its first one
   * @param {boolean} continued whether this is a later step of a drag
   */
  change(key, value, continued = false) {
    const changes = { ...(this.asked ?? this.state.changes) };
    if (!continued) this.#startFigures = this.shown.figures;
    if ((changes[key] ?? null) === value) return this.#notify();
    if (value === null) delete changes[key];
    else changes[key] = value;
    this.#send(changes);
  }

  /** @param {Changes} changes */
  route(changes) {
    this.#startFigures = this.shown.figures;
    this.#send(changes);
  }

  /** @param {string} net @param {boolean} locked */
  async lock(net, locked) {
    this.#clearNews();
    const body = { result: this.state.result, net, locked };
    const { refusal } = await this.#post("lock", body, locked ? "Not locked" : "Not unlocked");
    this.refusal = refusal;
    this.#notify();
  }

  async save() {
    this.saving = true;
    this.#clearNews();
    const { result } = this.state;
    const { answer, refusal } = await this.#post("save", { result }, "Not saved");
    Object.assign(this, { saving: false, saved: answer, refusal });
    this.#notify();
  }

  /** Has a design that is too large to send whole include the nets that match. @param {string} text */
  seek(text) {
    this.#sought = text;
    this.#refresh(true);
  }

  #notify() {
    for (const listener of this.#listeners) listener();
  }

  #clearNews() {
    Object.assign(this, { refusal: "", saved: null });
    this.#notify();
  }

  /** @param {Changes} settings */
  #send(settings) {
    const serial = ++this.#serial;
    this.asked = settings;
    this.#clearNews();
    clearTimeout(this.#settleTimer);
    this.#settleTimer = setTimeout(async () => {
      this.#pollLater();
      const { refusal } = await this.#post("route", { settings, page: this.#page, serial }, "Not routed");
      if (serial !== this.#serial) return;
      Object.assign(this, { asked: null, refusal });
      this.#notify();
    }, SETTLE_MILLISECONDS);
  }

  /**
   * Sends a request, and then fetches the state that it has left.
   * @param {string} path @param {object} body @param {string} failed starts the message if it is refused
   */
  async #post(path, body, failed) {
    const outcome = await ask(path, body).then(
      (answer) => ({ answer, refusal: "" }),
      (error) => ({ answer: null, refusal: `${failed}: ${error.message}` }),
    );
    await this.#refresh();
    return outcome;
  }

  #pollLater() {
    clearTimeout(this.#pollTimer);
    const wait = this.busy && !this.lost ? BUSY_POLL_MILLISECONDS : IDLE_POLL_MILLISECONDS;
    this.#pollTimer = setTimeout(() => this.#refresh(), wait);
  }

  /** @param {boolean} whole whether to fetch the result even if it is known */
  #refresh(whole = false) {
    return (this.#fetches = this.#fetches.then(() => this.#fetchState(whole)).catch(reportError));
  }

  /** @param {boolean} whole */
  async #fetchState(whole) {
    const query = new URLSearchParams({ known: whole ? "" : this.state.result, net: this.#sought });
    /** @type {State | null} */
    const state = await ask(`state?${query}`).catch(() => null);
    // Another viewer has the port now, and may have another design.
    if (state && state.session !== this.state.session) return location.reload();
    this.lost = !state;
    if (state) this.#adopt(state);
    this.#pollLater();
    this.#notify();
  }

  /** @param {State} state */
  #adopt(state) {
    if (state.result !== this.state.result) {
      this.earlierFigures = this.asked ? this.#startFigures : this.shown.figures;
      Object.assign(this, { refusal: "", saved: null });
    }
    this.state = state;
    this.shown = state.shown ?? this.shown;
  }
}
