import { byId, choice, element } from "../../../io/report/web/dom.js";
import { Explorer } from "../../../io/report/web/explorer.js";
import { decodeScene } from "../../../io/report/web/scene.js";
import { Stack } from "./stack.js";
import { Steering, ask } from "./steering.js";
/** @import { State } from "./steering.js" */

/** Typing must pause this long before a large design is searched on the server. */
const SEARCH_MILLISECONDS = 400;

/** The switch between 2D and 3D, which the address remembers. @param {Explorer} explorer */
function addViewSwitch(explorer) {
  /** @type {Stack | undefined} */
  let stack;
  /** @param {boolean} solid */
  const choose = (solid) => {
    try {
      if (solid) stack ??= new Stack((shape) => explorer.pick(shape));
    } catch {
      const cause = "THREE" in window ? "this browser has no WebGL" : "Tollway was built without three.js";
      views.replaceWith(element("small", {}, `No 3D view: ${cause}.`));
    }
    explorer.setView(solid && stack ? stack : explorer.plan);
    history.replaceState(null, "", solid ? "#3d" : location.pathname);
  };
  const views = choice(
    [
      ["2D", false],
      ["3D", true],
    ],
    location.hash === "#3d",
    choose,
  );
  explorer.toolbar.prepend(views);
  if (location.hash === "#3d") choose(true);
}

/** @param {State} first */
function startViewer(first) {
  document.title = `${first.title} · Tollway`;
  byId("title").textContent = first.title;
  const explorer = new Explorer(byId("explorer"), decodeScene(first.scene));
  /** @param {State} state */
  const draw = (state) => explorer.setScene(decodeScene(state.scene));
  const steering = new Steering(byId("steering"), first, draw);
  explorer.netControl = (name) => steering.lockButton(name);
  let searchTimer = 0;
  explorer.searchFurther = (text) => {
    clearTimeout(searchTimer);
    searchTimer = setTimeout(
      () => ask(`state?net=${encodeURIComponent(text)}`).then(draw, showFailure),
      SEARCH_MILLISECONDS,
    );
  };
  explorer.refresh();
  addViewSwitch(explorer);
}

/** @param {Error} error */
function showFailure(error) {
  Object.assign(byId("status"), { textContent: error.message, className: "bad" });
}

ask("state").then(startViewer, showFailure);
