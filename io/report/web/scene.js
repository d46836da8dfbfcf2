// A scene, as io/report/scene_json.cpp writes it. The numbers below follow scene.hpp.

export const Form = { path: 0, box: 1, area: 2 };
export const Role = {
  outline: 0,
  guide: 1,
  zone: 2,
  block: 3,
  wire: 4,
  fixed: 5,
  pin: 6,
  via: 7,
  hole: 8,
};
export const MarkerKind = { open: 0, violation: 1, overflow: 2, cut: 3, hotSpot: 4, supply: 5, note: 6 };
/** In a map. The levels from 0 to `full` are per cent of the top of its scale. */
export const Level = { unmeasured: -2, blocked: -1, full: 100, over: 101 };
/** @type {Record<string, number>} */
const LEVEL_SIGNS = { "..": Level.unmeasured, "##": Level.blocked, "==": Level.full, "!!": Level.over };

export const BACKDROP = "#0e1218";
export const NEUTRAL = "#8b98a9";
export const BRIGHT = "#e9eef5";
export const ALARM = "#ff4d6d";

/**
 * @typedef {number[]} Bounds least x and y, then greatest
 * @typedef {{form: number, role: number, layer: number, lastLayer: number, net: number,
 *   width: number, points: number[], bounds: Bounds, label: string}} Shape
 * @typedef {{name: string, length: number, vias: number, open: boolean, purpose: string,
 *   purposeStated: boolean, shapes: Shape[]}} Net
 * @typedef {{measure: string, layer: number, columns: number, top: number, shapes: number[]}} MapFacts
 * @typedef {MapFacts & {levels: Int8Array}} HeatMap
 * @typedef {{kind: number, title: string, detail: string, remedy: string, places: number[],
 *   nets: number[], evidence: number[][]}} Marker
 * @typedef {{unit: string, bounds: Bounds, yUp: boolean, firstLayerOnTop: boolean,
 *   colourByNet: boolean, netCount: number, markerCounts: number[], palette: string[],
 *   layerColours: string[], layers: string[], congestionMeaning: string, markers: Marker[]}} SceneFacts
 * @typedef {SceneFacts & {nets: [string, number, number, number, string?, boolean?][], shapes: number[][],
 *   labels: [number, string][], heatMaps: (MapFacts & {levels: string})[]}} SceneData
 * @typedef {SceneFacts & {nets: Net[], shapes: Shape[], heatMaps: HeatMap[]}} Scene
 * @typedef {{layers: boolean[], measure: string, wires: boolean, byNet: boolean}} Style
 * @typedef {{nets: number[], marker: Marker | null}} Selection
 */

/** @param {number[]} points @param {number} margin @returns {Bounds} */
export function boundsOf(points, margin = 0) {
  const bounds = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i++) {
    bounds[i % 2] = Math.min(bounds[i % 2], points[i] - margin);
    bounds[2 + (i % 2)] = Math.max(bounds[2 + (i % 2)], points[i] + margin);
  }
  return bounds;
}

/** @param {Bounds} a @param {Bounds} b */
export function boundsMeet(a, b) {
  return a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
}

/** @param {Bounds} bounds */
export function longerSide(bounds) {
  return Math.max(bounds[2] - bounds[0], bounds[3] - bounds[1]) || 1;
}

/**
 * The corners of a box or an area. All turn the same way, so that overlaps fill.
 * @param {number} form @param {number[]} points
 */
function ringOf(form, points) {
  if (form === Form.box) {
    const [x0, y0, x1, y1] = points;
    return [x0, y0, x1, y0, x1, y1, x0, y1];
  }
  let area = 0;
  for (let i = 0, j = points.length - 2; i < points.length; j = i, i += 2) {
    area += points[j] * points[i + 1] - points[i] * points[j + 1];
  }
  return area >= 0 ? points : points.map((_, i) => points[points.length - 2 - i + 2 * (i % 2)]);
}

/** @param {string} codes two characters for each level */
function decodeLevels(codes) {
  return new Int8Array(codes.length / 2).map((_, i) => {
    const code = codes.slice(2 * i, 2 * i + 2);
    return LEVEL_SIGNS[code] ?? Number(code);
  });
}

/** @param {SceneData} data @returns {Scene} */
export function decodeScene(data) {
  /** @type {Net[]} */
  const nets = data.nets.map(([name, length, vias, open, purpose = "", purposeStated = false]) => {
    return { name, length, vias, open: open !== 0, purpose, purposeStated, shapes: [] };
  });
  const shapes = data.shapes.map(([form, role, layer, lastLayer, net, width, ...given]) => {
    const points = form === Form.path ? given : ringOf(form, given);
    const bounds = boundsOf(points, width / 2);
    const shape = { form, role, layer, lastLayer, net, width, points, bounds, label: "" };
    nets[net]?.shapes.push(shape);
    return shape;
  });
  for (const [shape, text] of data.labels) shapes[shape].label = text;
  const heatMaps = data.heatMaps.map((map) => ({ ...map, levels: decodeLevels(map.levels) }));
  return { ...data, nets, shapes, heatMaps };
}

/** @param {Scene} scene @param {number} index */
function paletteColour(scene, index) {
  return scene.palette[index % scene.palette.length];
}

/** @param {Scene} scene @param {Shape} shape @param {Style} style */
export function colourOf(scene, shape, style) {
  if (shape.role === Role.hole) return BACKDROP;
  if (shape.role === Role.outline && shape.width > 0) return BRIGHT;
  if (shape.role <= Role.guide || (style.measure && shape.net < 0)) return NEUTRAL;
  if (style.byNet) return shape.net < 0 ? NEUTRAL : paletteColour(scene, shape.net);
  if (shape.layer === shape.lastLayer) return scene.layerColours[shape.layer];
  return shape.role === Role.via ? BRIGHT : "#d9c58b";
}

/** Whether it is drawn over a map. Copper is not, as its colours would read as values. @param {Shape} shape */
export function isLandmark({ role, net }) {
  return net < 0 && (role <= Role.guide || role === Role.block);
}

/** @param {Shape} shape @param {Style} style */
export function isShown(shape, style) {
  if (shape.role === Role.outline) return true;
  if (!style.wires && !isLandmark(shape)) return false;
  for (let layer = shape.layer; layer <= shape.lastLayer; layer++) {
    if (style.layers[layer]) return true;
  }
  return false;
}

/**
 * What is in the way of all faults together would hide the wiring, but a cut has nothing else to show.
 * @param {Pick<Marker, "kind" | "evidence">} marker @param {boolean} chosen
 */
export function evidenceShown({ kind, evidence }, chosen) {
  return chosen || kind === MarkerKind.cut ? evidence : [];
}

/** From the back: layer by layer, then what goes through layers. @param {Scene} scene @param {Shape} shape */
export function depthOf(scene, shape) {
  const count = scene.layers.length;
  const through = shape.layer !== shape.lastLayer || shape.role === Role.outline;
  const level = scene.firstLayerOnTop ? count - 1 - shape.layer : shape.layer;
  return (through ? count : level) * (Role.hole + 1) + shape.role;
}

/** 0 inside the shape. @param {Shape} shape @param {number} x @param {number} y */
export function distanceTo({ form, points, width }, x, y) {
  let nearest = Infinity;
  let inside = false;
  for (let i = 0, j = form === Form.path ? 0 : points.length - 2; i < points.length; j = i, i += 2) {
    const [dx, dy] = [points[i] - points[j], points[i + 1] - points[j + 1]];
    const [px, py] = [x - points[j], y - points[j + 1]];
    const along = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
    nearest = Math.min(nearest, Math.hypot(px - along * dx, py - along * dy));
    if (py < 0 !== py < dy && px < (dx * py) / dy) inside = !inside;
  }
  return inside && form !== Form.path ? 0 : Math.max(0, nearest - width / 2);
}

/**
 * The shape that someone pointing at a place means: the nearest within `reach`, then the topmost.
 * @param {Scene} scene @param {Style} style @param {number} x @param {number} y
 * @param {number} reach
 */
export function shapeAt(scene, style, x, y, reach) {
  const probe = boundsOf([x, y], reach);
  let best = null;
  let bestDistance = reach;
  for (const shape of scene.shapes) {
    const tellsSomething = shape.role !== Role.hole && (shape.net >= 0 || shape.label !== "");
    if (!tellsSomething || !boundsMeet(shape.bounds, probe) || !isShown(shape, style)) continue;
    const distance = distanceTo(shape, x, y) + (shape.role <= Role.block ? reach * 0.9 : 0);
    const above = !best || depthOf(scene, shape) > depthOf(scene, best);
    if (distance < bestDistance || (distance === bestDistance && above)) {
      [best, bestDistance] = [shape, distance];
    }
  }
  return best;
}
