import { element, group } from "../../../io/report/web/dom.js";
import { choiceRow, sliderRow, textRow } from "./controls.js";
/** @import { Bounds } from "../../../io/report/web/scene.js" */
/** @import { Client, Control } from "./client.js" */
/** @import { ControlRow, SetControl } from "./controls.js" */

/** @typedef {(drawn: (bounds: Bounds) => void) => void} AskForRegion */

/** Whether any control can start a run. @param {Client} client */
export function canBeSteered(client) {
  return client.state.controls.some(({ acts }) => acts);
}

/** @param {Control} control @param {SetControl} set @param {AskForRegion} askForRegion @returns {ControlRow} */
function rowFor(control, set, askForRegion) {
  if (control.kind === "slider") return sliderRow(control, set);
  if (control.kind === "choice") return choiceRow(control, set);
  if (control.kind === "text") return textRow(control, set, "all, or such as U1, J*");
  const draw = element("button", { title: "Drag a box in the picture" }, "Draw");
  draw.onclick = () => askForRegion((bounds) => set(bounds.map((side) => side.toFixed(1)).join(",")));
  return textRow(control, set, "left,top,right,bottom", draw);
}

/** The controls that act on the design, with the values in force. @param {Client} client @param {AskForRegion} askForRegion */
export function settingsPanel(client, askForRegion) {
  /** @type {Map<string, ControlRow>} */
  const rows = new Map();
  for (const control of client.state.controls) {
    /** @type {SetControl} */
    const set = (value, continued) => client.change(control.key, value, continued);
    // Roles are set in the list of nets.
    if (control.kind !== "roles") rows.set(control.key, rowFor(control, set, askForRegion));
  }
  const fields = element("fieldset", {}, ...[...rows.values()].map(({ root }) => root));
  const none = element("small", {}, "No setting here can change this result.");
  client.watch(() => {
    fields.disabled = client.lost;
    for (const control of client.state.controls) {
      const row = rows.get(control.key);
      row?.show({ ...control, value: client.valueFor(control) });
      row?.root.toggleAttribute("hidden", !control.acts);
    }
    none.hidden = client.busy || canBeSteered(client);
  });
  return group("Settings", fields, none);
}
