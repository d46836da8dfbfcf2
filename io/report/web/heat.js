import { contextOf, element, readable, swatch } from "./dom.js";
import { Level, distanceTo } from "./scene.js";
/** @import { HeatMap, Scene, Style } from "./scene.js" */

const OVERFLOW_COLOUR = [255, 45, 85];
const BLOCKED_COLOUR = [104, 108, 116];
/** Of a place behind the wires that is blocked on every layer. */
const BLOCKED_OPACITY = 0.6;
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

/** @param {number[]} from @param {number[]} to @param {number} share */
function blend(from, to, share) {
  return from.map((value, i) => Math.round(value + (to[i] - value) * share));
}

/** Red, green and blue for each level that is drawn, lowest first. @param {string} measure */
export function heatColours(measure) {
  const ramp = HEAT_RAMPS[measure];
  const colours = new Map([[Level.blocked, BLOCKED_COLOUR]]);
  for (let level = 0; level <= Level.full; level++) {
    const along = (level / Level.full) * (ramp.length - 1);
    const stop = Math.min(Math.floor(along), ramp.length - 2);
    colours.set(level, blend(ramp[stop], ramp[stop + 1], along - stop));
  }
  return colours.set(Level.over, OVERFLOW_COLOUR);
}

/** @param {HeatMap} map */
function hasBlockedPlaces(map) {
  return map.levels.includes(Level.blocked);
}

/** Behind the wires, these are the rasters that say what is blocked. @param {Scene} scene @param {Style} style */
export function mapsShown(scene, { measure, layers }) {
  const maps = scene.heatMaps.filter((map) => map.measure === (measure || "congestion") && layers[map.layer]);
  if (measure) return maps;
  return maps.some((map) => map.columns > 0 && hasBlockedPlaces(map)) ? maps : [];
}

/**
 * One pixel a cell, for maps with one raster: their mean congestion, any overflow, or the highest price.
 * A cell is greyer for each layer that is blocked there. Behind the wires there is only the grey.
 * @param {HeatMap[]} maps @param {Style} style
 * @param {boolean} fading whether low values let what lies behind show through
 */
export function heatImage(maps, { measure }, fading = false) {
  const { columns, levels } = maps[0];
  const image = new ImageData(columns, levels.length / columns);
  const colours = heatColours(maps[0].measure);
  for (let cell = 0; cell < levels.length; cell++) {
    let [highest, sum, open, blocked] = [Level.unmeasured, 0, 0, 0];
    for (const map of maps) {
      const level = map.levels[cell];
      highest = Math.max(highest, level);
      sum += Math.max(level, 0);
      open += Number(level >= 0);
      blocked += Number(level === Level.blocked);
    }
    const mean = measure === "congestion" && open > 0 && highest < Level.over;
    const level = !measure ? Level.blocked : mean ? Math.round(sum / open) : highest;
    const colour = colours.get(level);
    if (!colour || open + blocked === 0) continue;
    const grey = level === Level.over ? 0 : blocked / (open + blocked);
    const opacity = measure && !fading ? 1 : Math.max(BLOCKED_OPACITY * grey, level / Level.over);
    image.data.set(grey > 0 ? blend(colour, BLOCKED_COLOUR, grey) : colour, 4 * cell);
    image.data[4 * cell + 3] = 255 * opacity;
  }
  const canvas = element("canvas", { width: image.width, height: image.height });
  contextOf(canvas).putImageData(image, 0, 0);
  return canvas;
}

/**
 * The level of the cell at a place, or of the nearest shape within `reach`.
 * @param {Scene} scene @param {HeatMap} map @param {number} x @param {number} y @param {number} reach
 */
function levelNear({ bounds, shapes }, map, x, y, reach) {
  if (map.columns === 0) {
    let [nearest, level] = [reach, Level.unmeasured];
    map.shapes.forEach((shape, i) => {
      const distance = distanceTo(shapes[shape], x, y);
      if (distance < nearest || (distance === nearest && map.levels[i] > level))
        [nearest, level] = [distance, map.levels[i]];
    });
    return level;
  }
  const column = Math.floor((map.columns * (x - bounds[0])) / (bounds[2] - bounds[0]));
  const row = Math.floor(((map.levels.length / map.columns) * (y - bounds[1])) / (bounds[3] - bounds[1]));
  const level = column >= 0 && column < map.columns ? map.levels[row * map.columns + column] : undefined;
  return level ?? Level.unmeasured;
}

/** @param {HeatMap} map @param {number} level */
function levelInWords({ measure, top }, level) {
  if (level === Level.blocked) return "blocked";
  if (level === Level.over) return "over capacity";
  if (measure === "congestion") return `${level}% full`;
  if (level === 0 || level === Level.full) return `price ${readable((top * level) / Level.full)}`;
  const price = readable(Number(((top * level) / Level.full).toPrecision(2)));
  return level === 1 ? `price up to about ${price}` : `price about ${price}`;
}

/**
 * What the maps on show say of a place, layer by layer.
 * @param {Scene} scene @param {Style} style @param {number} x @param {number} y @param {number} reach
 */
export function heatReadings(scene, style, x, y, reach) {
  return mapsShown(scene, style).flatMap((map) => {
    const level = levelNear(scene, map, x, y, reach);
    const drawn = style.measure ? level !== Level.unmeasured : level === Level.blocked;
    return drawn ? [{ layer: scene.layers[map.layer], value: levelInWords(map, level) }] : [];
  });
}

/** @param {Scene} scene */
export function measuresOf(scene) {
  return Object.keys(HEAT_RAMPS).filter((name) => scene.heatMaps.some((m) => m.measure === name));
}

/** @param {Scene} scene @param {string} measure empty for the wires */
export function heatLegend(scene, measure) {
  const maps = mapsShown(scene, { measure, layers: scene.layers.map(() => true), wires: true, byNet: false });
  /** @param {number[]} colour @param {string} name */
  const key = (colour, name) => element("span", {}, swatch(`rgb(${colour})`), name);
  const keys = element("div", { className: "legend" });
  if (measure === "congestion") keys.append(key(OVERFLOW_COLOUR, "over capacity"));
  if (maps.some(hasBlockedPlaces)) keys.append(key(BLOCKED_COLOUR, "blocked"));
  if (!measure) return keys;
  const bar = element("i", { className: "ramp" });
  const stops = HEAT_RAMPS[measure].map((colour) => `rgb(${colour})`);
  bar.style.background = `linear-gradient(to right, ${stops})`;
  const [low, high] = measure === "price" ? ["0", readable(maps[0].top)] : ["empty", "full"];
  const meaning = measure === "congestion" ? scene.congestionMeaning : "";
  const scale = element("div", { className: "scale" }, low, bar, high);
  return element("div", {}, scale, keys, meaning && element("small", {}, meaning));
}
