import { choice, element } from "../../../io/report/web/dom.js";
/** @import { Control } from "./client.js" */

/**
 * @typedef {{root: HTMLElement, show(control: Control): void}} ControlRow
 * @typedef {(value: string | null, continued?: boolean) => void} SetControl as for `Client.change`
 */

const SLIDER_STEPS = 200;

/**
 * Hands on what is entered in a box. Returns a function that shows a value there, unless someone is typing.
 * @param {HTMLInputElement} box @param {(text: string) => void} entered
 */
function watchBox(box, entered) {
  let typing = false;
  box.oninput = () => (typing = true);
  box.onblur = () => (typing = false);
  box.onchange = () => {
    typing = false;
    entered(box.value.trim());
  };
  /** @param {string} value */
  return (value) => {
    if (!typing && box.value !== value) box.value = value;
  };
}

/** The slider is quadratic, since low costs need a fine hand. @param {Control} first @param {SetControl} set */
export function sliderRow({ key, label, min, max }, set) {
  const slider = element("input", { type: "range", max: String(SLIDER_STEPS), name: key, ariaLabel: label });
  const box = element("input", { type: "number", step: "any", ariaLabel: label });
  const showInBox = watchBox(box, (text) => set(text || null));
  let dragging = false;
  slider.oninput = () => {
    const cost = min + (max - min) * (slider.valueAsNumber / SLIDER_STEPS) ** 2;
    const continued = dragging;
    dragging = true;
    set(String(Number(cost.toFixed(cost < 10 ? 1 : 0))), continued);
  };
  // A drag that ends where it began brings no change event.
  slider.onchange = slider.onpointerup = slider.onblur = () => (dragging = false);
  return {
    root: element("div", { className: "control" }, label, box, slider),
    /** @param {Control} control */
    show(control) {
      showInBox(control.value);
      if (!dragging) {
        ({ min, max } = control);
        box.min = String(min);
        slider.valueAsNumber =
          SLIDER_STEPS * Math.sqrt(Math.max(0, Number(control.value) - min) / (max - min));
      }
      slider.style.setProperty("--filled", `${(100 * slider.valueAsNumber) / SLIDER_STEPS}%`);
    },
  };
}

/** @param {Control} first @param {SetControl} set */
export function choiceRow({ label, value, choices }, set) {
  const buttons = choice(
    choices.map((word) => [word, word]),
    value,
    (word) => word !== value && set(word),
  );
  return {
    root: element("div", { className: "control" }, label, buttons),
    /** @param {Control} control */
    show(control) {
      value = control.value;
      choices.forEach((word, i) => (buttons.children[i].ariaPressed = String(word === value)));
    },
  };
}

/** @param {Control} first @param {SetControl} set @param {string} placeholder @param {...Node} extras */
export function textRow({ key, label }, set, placeholder, ...extras) {
  const box = element("input", { type: "text", name: key, ariaLabel: label, placeholder, spellcheck: false });
  const showInBox = watchBox(box, set);
  return {
    root: element(
      "div",
      { className: "control" },
      label,
      element("div", { className: "entered" }, box, ...extras),
    ),
    /** @param {Control} control */
    show: (control) => showInBox(control.value),
  };
}
