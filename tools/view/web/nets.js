import { element } from "../../../io/report/web/dom.js";
import { whenChanged } from "./client.js";
import { canBeSteered } from "./steering.js";
/** @import { Explorer } from "../../../io/report/web/explorer.js" */
/** @import { Net } from "../../../io/report/web/scene.js" */
/** @import { Client, Control } from "./client.js" */

/** The switch that holds a net's wiring where it is. @param {Client} client @param {Net} net */
function lockButton(client, { name, length, vias }) {
  const locked = client.state.locked.includes(name);
  const button = element(
    "button",
    { className: "quiet lock", name: `lock ${name}` },
    locked ? "locked" : "lock",
  );
  return Object.assign(button, {
    title: "A locked net keeps its wiring",
    ariaPressed: String(locked),
    hidden: !locked && (length + vias === 0 || client.shown.origin === "unrouted" || !canBeSteered(client)),
    disabled: client.lost,
    onclick: () => client.lock(name, !locked),
  });
}

/** States a net's role, or leaves it to the settings' patterns and the guess. @param {Client} client @param {Control} control @param {Net} net */
function roleMenu(client, control, { name, purpose }) {
  /** @type {Map<string, string>} */
  const roles = new Map(Object.entries(JSON.parse(client.valueFor(control))));
  const stated = roles.get(name)?.toLowerCase() ?? "";
  const options = ["", ...control.choices].map((value) =>
    element("option", { value, selected: value === stated }, value || "automatic"),
  );
  const menu = element("select", { name: control.key, disabled: client.lost }, ...options);
  menu.onchange = () => {
    if (menu.value) roles.set(name, menu.value);
    else roles.delete(name);
    client.change(control.key, JSON.stringify(Object.fromEntries(roles)));
  };
  const overruled = stated && stated !== purpose && !client.busy;
  const note = overruled ? element("small", {}, `A longer pattern in ${control.key} decides.`) : "";
  return element("label", { className: "role" }, control.label, menu, note);
}

/** Adds locks and roles to the list of nets. @param {Client} client @param {Explorer} explorer */
export function steerNets(client, explorer) {
  const roles = () => client.state.controls.find(({ kind }) => kind === "roles");
  explorer.netControls = (net, chosen) => {
    const control = roles();
    return [lockButton(client, net), ...(chosen && control ? [roleMenu(client, control, net)] : [])];
  };
  const relist = whenChanged(() => explorer.listNets());
  client.watch(() => relist([client.state.locked, client.lost, roles() && [client.busy, roles()]]));
}
