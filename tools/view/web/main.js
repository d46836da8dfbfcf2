import { byId, choice, element } from "../../../io/report/web/dom.js";
import { Explorer } from "../../../io/report/web/explorer.js";
import { decodeScene } from "../../../io/report/web/scene.js";
import { actionsPanel } from "./actions.js";
import { Client, ask } from "./client.js";
import { steerNets } from "./nets.js";
import { sketchRegion } from "./region.js";
import { resultPanel, showStatus } from "./result.js";
import { Stack } from "./stack.js";
import { settingsPanel } from "./steering.js";

/** Typing must pause this long before a large design is searched on the server. */
const SEARCH_MILLISECONDS = 400;

/**
 * The switch between 2D and 3D, which the address remembers. Returns a function that goes to 2D.
 * @param {Explorer} explorer
 */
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
  return () => views.querySelector("button")?.click();
}

/** In a narrow window, these choose which panel is shown. */
function panelTabs() {
  return choice(
    [
      ["Steering", false],
      ["Layers and nets", true],
    ],
    false,
    (looking) => document.body.classList.toggle("looking", looking),
  );
}

/** The picture of whichever result the client has. @param {Client} client */
function exploreResults(client) {
  let drawn = client.shown;
  const explorer = new Explorer(byId("explorer"), decodeScene(drawn.scene));
  client.watch(() => {
    if (drawn === client.shown) return;
    drawn = client.shown;
    explorer.setScene(decodeScene(drawn.scene));
  });
  let searchTimer = 0;
  explorer.searchFurther = (text) => {
    clearTimeout(searchTimer);
    searchTimer = setTimeout(() => client.seek(text), SEARCH_MILLISECONDS);
  };
  return explorer;
}

/** @param {Client} client */
function startViewer(client) {
  document.title = `${client.shown.title} · Tollway`;
  byId("title").textContent = client.shown.title;
  const explorer = exploreResults(client);
  const showPlan = addViewSwitch(explorer);
  const settings = settingsPanel(client, (drawn) => {
    showPlan();
    sketchRegion(explorer.plan, drawn);
  });
  steerNets(client, explorer);
  showStatus(client, byId("status"));
  byId("tabs").append(panelTabs());
  byId("steering").append(settings, resultPanel(client));
  byId("actions").append(actionsPanel(client));
}

ask("state").then(
  (first) => startViewer(new Client(first)),
  (error) => Object.assign(byId("status"), { textContent: error.message, className: "bad" }),
);
