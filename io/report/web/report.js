import { byId, capitalised, contextOf, element } from "./dom.js";
import { Explorer } from "./explorer.js";
import { heatLegend, heatReadings, measuresOf } from "./heat.js";
import { Camera, Painter } from "./painter.js";
import { decodeScene } from "./scene.js";
/** @import { Scene } from "./scene.js" */

const THUMBNAIL_WIDTH = 520;
const THUMBNAIL_PICK_PIXELS = 8;
/** With more nets than this, the wires hide each other, so the first picture is the congestion. */
const MOST_NETS_SHOWN_FIRST = 2000;

/** @param {Painter} painter @param {number} layer @param {string} measure */
function layerFigure(painter, layer, measure) {
  const { bounds, layers, yUp, colourByNet } = painter.scene;
  const aspect = (bounds[3] - bounds[1]) / (bounds[2] - bounds[0]) || 1;
  const height = Math.round(THUMBNAIL_WIDTH * Math.min(1.4, Math.max(0.3, aspect)));
  const camera = new Camera(yUp, THUMBNAIL_WIDTH, height).fit(bounds, 0.96);
  const canvas = element("canvas", { width: THUMBNAIL_WIDTH * 2, height: height * 2 });
  const style = { layers: layers.map((_, z) => z === layer), measure, wires: !measure, byNet: colourByNet };
  painter.paint(contextOf(canvas), camera, style);
  if (!measure) painter.paintOverlay(contextOf(canvas), camera, style, { nets: [], marker: null });
  const reading = element("small");
  canvas.onpointermove = ({ offsetX, offsetY }) => {
    const shrunk = canvas.clientWidth / THUMBNAIL_WIDTH;
    const [x, y] = camera.toScene(offsetX / shrunk, offsetY / shrunk);
    const [found] = heatReadings(painter.scene, style, x, y, THUMBNAIL_PICK_PIXELS / camera.scale);
    reading.textContent = found?.value ?? "";
  };
  canvas.onpointerleave = () => reading.replaceChildren();
  return element("figure", {}, element("figcaption", {}, layers[layer], reading), canvas);
}

/** One small picture of each layer that has something to show. @param {Painter} painter @param {string} measure */
function gallery(painter, measure) {
  const { scene } = painter;
  const shown = measure ? scene.heatMaps.filter((map) => map.measure === measure) : scene.shapes;
  const layers = [...new Set(shown.map(({ layer }) => layer))].sort((a, b) => a - b);
  const title = capitalised(measure || "wiring");
  return element(
    "section",
    {},
    element("h2", {}, `${title} by layer`),
    heatLegend(scene, measure),
    element("div", { className: "gallery" }, ...layers.map((layer) => layerFigure(painter, layer, measure))),
  );
}

/** @param {Scene} scene */
function drawReport(scene) {
  const measures = measuresOf(scene);
  const crowded = scene.netCount > MOST_NETS_SHOWN_FIRST && measures.length > 0;
  new Explorer(byId("explorer"), scene, crowded ? measures[0] : "");
  const painter = new Painter(scene);
  const pictures = crowded || scene.layers.length === 1 ? measures : ["", ...measures];
  byId("galleries").append(...pictures.map((measure) => gallery(painter, measure)));
}

drawReport(decodeScene(JSON.parse(byId("scene").textContent ?? "")));
