import { element } from "../../../io/report/web/dom.js";
import { NO_ANSWER, whenChanged } from "./client.js";
import { canBeSteered } from "./steering.js";
/** @import { Client, Saved } from "./client.js" */

/** @param {Saved} saved */
function savedMessage({ files, warnings, repeats, command }) {
  const purpose = repeats ? "To get the same result again:" : "To route on from it, into a new file:";
  return [[`Saved ${files.join(", ")}.`, ...warnings, purpose].join(" "), element("code", {}, command)];
}

/** Save and Reset, and what came of the last request. @param {Client} client */
export function actionsPanel(client) {
  const save = element("button", { className: "primary", onclick: () => client.save() }, "Save");
  const reset = element("button", { title: "Back to the first settings" }, "Reset");
  reset.onclick = () => client.route({});
  const message = element("p", { className: "note", role: "status" });
  const say = whenChanged((/** @type {string | Saved} */ news) => {
    message.classList.toggle("bad", typeof news === "string");
    message.replaceChildren(...(typeof news === "string" ? [news] : savedMessage(news)));
  });
  client.watch(() => {
    const { lost, busy, saving, refusal, saved, state, shown } = client;
    save.disabled = lost || busy || saving || shown.origin === "unrouted";
    reset.disabled = lost;
    reset.hidden = !canBeSteered(client);
    const failure = state.failure && !busy ? `Not routed: ${state.failure}` : "";
    say(lost ? NO_ANSWER : refusal || saved || failure);
  });
  return element("div", {}, element("div", { className: "actions" }, save, reset), message);
}
