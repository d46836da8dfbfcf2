import { byId, choice, element, group, readable } from "../../../io/report/web/dom.js";
/** @import { SceneData } from "../../../io/report/web/scene.js" */

/**
 * As tools/view/session.cpp writes them.
 * @typedef {{key: string, label: string, value: string, min: number, max: number,
 *   choices: string[]}} Control
 * @typedef {{title: string, solved: boolean, status: string, legal: boolean, seconds: number,
 *   figures: [string, number][], warnings: string[], controls: Control[], locked: string[],
 *   scene: SceneData}} State
 */

/** A slider must rest this long before it is sent, so that a drag does not start a run for each pixel. */
const SETTLE_MILLISECONDS = 25;
const PROGRESS_MILLISECONDS = 500;
const SLIDER_STEPS = 200;
const SUPERSEDED = 204;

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
    throw new Error("Tollway does not answer. Is `tollway view` still running?");
  });
  if (response.status === SUPERSEDED) return null;
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

/** The panel of costs and figures. Each change is routed, and the newest result drawn. */
export class Steering {
  /** @type {Record<string, string>} */
  #settings = {};
  #locked;
  #page = String(Math.random());
  #serial = 0;
  #settleTimer = 0;
  #progressTimer = 0;
  /** @type {Map<string, number>} */
  #lastFigures = new Map();
  #controls = element("div");
  #figures = element("div");
  #warnings = element("div");
  #message = element("p", { className: "note" });
  #save = element("button", { className: "primary", onclick: () => this.#saveResult() }, "Save");
  #draw;

  /** @param {HTMLElement} root @param {State} state @param {(state: State) => void} draw */
  constructor(root, state, draw) {
    this.#draw = draw;
    this.#locked = new Set(state.locked);
    const reset = element("button", { title: "Back to the first settings" }, "Reset");
    reset.onclick = () => {
      this.#listControls(state.controls);
      this.#reroute();
    };
    this.#listControls(state.controls);
    root.append(
      group("Costs", this.#controls),
      group("Result", this.#figures),
      element(
        "div",
        { className: "group" },
        element("div", { className: "actions" }, this.#save, reset),
        this.#message,
      ),
      this.#warnings,
    );
    if (state.solved) this.#report(state);
    else this.#reroute();
  }

  /** The switch that holds a net's wiring where it is. @param {string} name */
  lockButton(name) {
    const button = element("button", { className: "quiet", title: "A locked net keeps its wiring" });
    const label = () => {
      button.ariaPressed = String(this.#locked.has(name));
      button.textContent = this.#locked.has(name) ? "locked" : "lock";
    };
    button.onclick = () => {
      if (!this.#locked.delete(name)) this.#locked.add(name);
      label();
      // The run in progress knows nothing of this lock.
      if (document.body.classList.contains("busy")) this.#reroute();
    };
    label();
    return button;
  }

  /** @param {Control[]} controls */
  #listControls(controls) {
    for (const { key, value } of controls) this.#settings[key] = value;
    this.#controls.replaceChildren(...controls.map((control) => this.#controlRow(control)));
  }

  /** @param {Control} control */
  #controlRow({ key, label, value, min, max, choices }) {
    /** @param {string} chosen */
    const set = (chosen) => {
      if (this.#settings[key] === chosen) return;
      this.#settings[key] = chosen;
      clearTimeout(this.#settleTimer);
      this.#settleTimer = setTimeout(() => this.#reroute(), SETTLE_MILLISECONDS);
    };
    const row = element("div", { className: "control" }, label);
    if (choices.length > 0) {
      row.append(
        choice(
          choices.map((word) => [word, word]),
          value,
          set,
        ),
      );
      return row;
    }
    // The slider is quadratic, since the low costs are the ones that need a fine hand.
    const slider = element("input", {
      type: "range",
      max: String(SLIDER_STEPS),
      name: key,
      ariaLabel: label,
    });
    const box = element("input", {
      type: "number",
      min: String(min),
      step: "any",
      value,
      ariaLabel: label,
    });
    box.placeholder = "auto";
    const fill = () =>
      slider.style.setProperty("--filled", `${(100 * slider.valueAsNumber) / SLIDER_STEPS}%`);
    const follow = () => {
      slider.valueAsNumber = SLIDER_STEPS * Math.sqrt(Math.max(0, Number(box.value) - min) / (max - min));
      fill();
    };
    slider.oninput = () => {
      fill();
      const cost = min + (max - min) * (slider.valueAsNumber / SLIDER_STEPS) ** 2;
      set((box.value = String(Number(cost.toFixed(cost < 10 ? 1 : 0)))));
    };
    box.onchange = () => {
      if (box.value === "" || !box.reportValidity()) return;
      follow();
      set(box.value);
    };
    follow();
    row.append(box, slider);
    return row;
  }

  /** @param {boolean} busy */
  #setBusy(busy) {
    document.body.classList.toggle("busy", busy);
    this.#save.disabled = busy;
    clearInterval(this.#progressTimer);
    if (!busy) return;
    this.#setStatus("Routing", "");
    const start = performance.now();
    const serial = this.#serial;
    this.#progressTimer = setInterval(async () => {
      const progress = await ask("progress").catch(() => null);
      if (!progress || serial !== this.#serial || !this.#save.disabled) return;
      const detail = progress.phase ? ` · ${progress.phase} · overflow ${readable(progress.overflow)}` : "";
      this.#setStatus(`Routing · ${Math.round((performance.now() - start) / 1000)} s${detail}`, "");
    }, PROGRESS_MILLISECONDS);
  }

  /** @param {string} text @param {string} className */
  #setStatus(text, className) {
    Object.assign(byId("status"), { textContent: text, className });
  }

  /** @param {string} className @param {...(Node | string)} parts */
  #say(className, ...parts) {
    this.#message.className = `note ${className}`;
    this.#message.replaceChildren(...parts);
  }

  async #reroute() {
    const serial = ++this.#serial;
    this.#setBusy(true);
    this.#say("");
    const change = { settings: this.#settings, locked: [...this.#locked], page: this.#page, serial };
    try {
      const state = await ask("route", change);
      if (serial !== this.#serial) return;
      if (!state) throw new Error("Another page took over this design. Reload to see its result.");
      this.#draw(state);
      this.#report(state);
    } catch (error) {
      if (serial !== this.#serial) return;
      this.#setStatus("Not routed", "bad");
      this.#say("bad", error instanceof Error ? error.message : String(error));
    }
    this.#setBusy(false);
  }

  /** @param {State} state */
  #report({ status, legal, seconds, figures, warnings }) {
    const time =
      seconds < 1 ? `${Math.ceil(1000 * seconds)} ms` : `${readable(Number(seconds.toFixed(1)))} s`;
    this.#setStatus(
      status[0].toUpperCase() + status.slice(1) + (seconds > 0 ? ` · ${time}` : ""),
      legal ? "good" : "bad",
    );
    const rows = figures.map(([name, value]) => {
      // A cost is in new units whenever a slider moves.
      const change = name === "cost" ? 0 : value - (this.#lastFigures.get(name) ?? value);
      const delta = element("small", { className: change < 0 ? "good" : "" });
      if (change !== 0)
        delta.append((change < 0 ? "−" : "+") + readable(Number(Math.abs(change).toPrecision(3))));
      return element("div", { className: "figure" }, name, element("b", {}, readable(value)), delta);
    });
    this.#lastFigures = new Map(figures);
    this.#figures.replaceChildren(...rows);
    const notes = warnings.map((warning) => element("p", { className: "note" }, warning));
    this.#warnings.replaceChildren(notes.length > 0 ? group("Warnings", ...notes) : "");
  }

  async #saveResult() {
    try {
      const { files, command } = await ask("save", { locked: [...this.#locked] });
      this.#say("", `Saved ${files.join(", ")}. To get the same result again:`, element("code", {}, command));
    } catch (error) {
      this.#say("bad", error instanceof Error ? error.message : String(error));
    }
  }
}
