import { element } from "../../../io/report/web/dom.js";
import { boundsOf, longerSide } from "../../../io/report/web/scene.js";
/** @import { Plan } from "../../../io/report/web/plan.js" */
/** @import { Bounds } from "../../../io/report/web/scene.js" */

/** A smaller box is taken for a click. */
const LEAST_BOX_PIXELS = 6;

/**
 * Lets the user drag a box over the plan. A click, or Escape, gives up.
 * @param {Plan} plan @param {(bounds: Bounds) => void} drawn
 */
export function sketchRegion(plan, drawn) {
  const band = element("div", { className: "band", hidden: true });
  const hint = element("div", { className: "tip" }, "Drag a box around the pads to route");
  const sheet = element("div", { className: "sketch", tabIndex: 0 }, band, hint);
  /** @type {number[]} */
  let start = [];
  /** @param {PointerEvent} event */
  const pixelOf = ({ clientX, clientY }) => {
    const { left, top } = sheet.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  sheet.onpointerdown = (event) => {
    sheet.setPointerCapture(event.pointerId);
    start = pixelOf(event);
  };
  sheet.onpointermove = (event) => {
    const [x0, y0, x1, y1] = boundsOf([...start, ...pixelOf(event)]);
    band.hidden = start.length === 0;
    Object.assign(band.style, {
      left: `${x0}px`,
      top: `${y0}px`,
      width: `${x1 - x0}px`,
      height: `${y1 - y0}px`,
    });
  };
  sheet.onpointerup = (event) => {
    const box = boundsOf([...start, ...pixelOf(event)]);
    sheet.remove();
    if (longerSide(box) < LEAST_BOX_PIXELS) return;
    drawn(boundsOf([...plan.toScene(box[0], box[1]), ...plan.toScene(box[2], box[3])]));
  };
  sheet.onkeydown = ({ key }) => {
    if (key === "Escape") sheet.remove();
  };
  plan.root.querySelector(".sketch")?.remove();
  plan.root.append(sheet);
  sheet.focus();
}
