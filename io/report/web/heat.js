import { contextOf, element, readable } from "./dom.js";
/** @import { HeatMap, Scene } from "./scene.js" */

const HEAT_LEVELS = 52;
const OVERFLOW_COLOUR = [255, 45, 85];
/** @type {Record<string, number[][]>} */
const HEAT_RAMPS = {
  congestion: [
    [18, 26, 44],
    [28, 62, 118],
    [30, 120, 146],
    [72, 178, 126],
    [240, 222, 88],
  ],
  price: [
    [20, 20, 38],
    [92, 42, 140],
    [190, 70, 128],
    [246, 140, 84],
    [253, 238, 170],
  ],
};

/** -1 for no value, and HEAT_LEVELS for overflow. @param {HeatMap} map @param {number} index */
export function levelAt(map, index) {
  const letter = map.levels[index];
  if (letter === "." || letter === "!") return letter === "." ? -1 : HEAT_LEVELS;
  const code = letter.charCodeAt(0);
  return letter >= "a" ? code - "a".charCodeAt(0) : code - "A".charCodeAt(0) + 26;
}

/** Red, green and blue for each level. @param {string} measure */
export function heatColours(measure) {
  const ramp = HEAT_RAMPS[measure];
  const colours = Array.from({ length: HEAT_LEVELS }, (_, level) => {
    const along = (level / (HEAT_LEVELS - 1)) * (ramp.length - 1);
    const stop = Math.min(Math.floor(along), ramp.length - 2);
    return ramp[stop].map((from, i) => Math.round(from + (ramp[stop + 1][i] - from) * (along - stop)));
  });
  return [...colours, OVERFLOW_COLOUR];
}

/**
 * One pixel a cell, for maps with one raster: their mean congestion, any overflow, or the highest price.
 * @param {HeatMap[]} maps
 * @param {boolean} fading whether low values let what lies behind show through
 */
export function heatImage(maps, fading = false) {
  const { columns, levels, measure } = maps[0];
  const image = new ImageData(columns, levels.length / columns);
  const colours = heatColours(measure).map((colour, level) => [
    ...colour,
    fading ? (255 * level) / HEAT_LEVELS : 255,
  ]);
  for (let cell = 0; cell < levels.length; cell++) {
    let [highest, sum, count] = [-1, 0, 0];
    for (const map of maps) {
      const level = levelAt(map, cell);
      highest = Math.max(highest, level);
      sum += Math.max(level, 0);
      count += level < 0 ? 0 : 1;
    }
    const mean = measure === "congestion" && highest < HEAT_LEVELS;
    if (count > 0) image.data.set(colours[mean ? Math.round(sum / count) : highest], 4 * cell);
  }
  const canvas = element("canvas", { width: image.width, height: image.height });
  contextOf(canvas).putImageData(image, 0, 0);
  return canvas;
}

/** @param {Scene} scene */
export function measuresOf(scene) {
  return Object.keys(HEAT_RAMPS).filter((name) => scene.heatMaps.some((m) => m.measure === name));
}

/** @param {Scene} scene @param {string} measure */
export function heatLegend(scene, measure) {
  const bar = element("i", { className: "ramp" });
  const stops = HEAT_RAMPS[measure].map((colour) => `rgb(${colour})`);
  bar.style.background = `linear-gradient(to right, ${stops})`;
  if (measure === "price") {
    const top = scene.heatMaps.find((map) => map.measure === measure)?.top ?? 0;
    return element("div", { className: "scale" }, "0", bar, readable(top));
  }
  const over = element("i", { className: "swatch" });
  over.style.background = `rgb(${OVERFLOW_COLOUR})`;
  return element("div", { className: "scale" }, "empty", bar, "full", over, "over");
}
