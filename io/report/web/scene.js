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
export const MarkerKind = { open: 0, violation: 1, overflow: 2, cut: 3, hotSpot: 4, note: 5 };

export const BACKDROP = "#0e1218";
export const NEUTRAL = "#8b98a9";
export const BRIGHT = "#e9eef5";
export const ALARM = "#ff4d6d";

/**
 * @typedef {number[]} Bounds least x and y, then greatest
 * @typedef {{form: number, role: number, layer: number, lastLayer: number, net: number,
 *   width: number, points: number[], bounds: Bounds, label: string}} Shape
 * @typedef {{name: string, length: number, vias: number, open: boolean, shapes: Shape[]}} Net
 * @typedef {{measure: string, layer: number, columns: number, top: number, levels: string,
 *   shapes: number[]}} HeatMap
 * @typedef {{kind: number, title: string, detail: string, places: number[], nets: number[],
 *   evidence: number[][]}} Marker
 * @typedef {{unit: string, bounds: Bounds, yUp: boolean, firstLayerOnTop: boolean,
 *   colourByNet: boolean, netCount: number, markerCount: number, palette: string[],
 *   layerColours: string[],
 *   layers: string[], heatMaps: HeatMap[], markers: Marker[]}} SceneFacts
 * @typedef {SceneFacts & {nets: [string, number, number, number][], shapes: number[][],
 *   labels: [number, string][]}} SceneData
 * @typedef {SceneFacts & {nets: Net[], shapes: Shape[]}} Scene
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

/** @param {SceneData} data @returns {Scene} */
export function decodeScene(data) {
  /** @type {Net[]} */
  const nets = data.nets.map(([name, length, vias, open]) => {
    return { name, length, vias, open: open !== 0, shapes: [] };
  });
  const shapes = data.shapes.map(([form, role, layer, lastLayer, net, width, ...given]) => {
    const points = form === Form.path ? given : ringOf(form, given);
    const bounds = boundsOf(points, width / 2);
    const shape = { form, role, layer, lastLayer, net, width, points, bounds, label: "" };
    nets[net]?.shapes.push(shape);
    return shape;
  });
  for (const [shape, text] of data.labels) shapes[shape].label = text;
  return { ...data, nets, shapes };
}

/** @param {Scene} scene @param {number} index */
function paletteColour(scene, index) {
  return scene.palette[index % scene.palette.length];
}

/** @param {Scene} scene @param {Shape} shape @param {Style} style */
export function colourOf(scene, shape, style) {
  if (shape.role === Role.hole) return BACKDROP;
  if (shape.role <= Role.guide) return NEUTRAL;
  if (style.byNet) return shape.net < 0 ? NEUTRAL : paletteColour(scene, shape.net);
  if (shape.layer === shape.lastLayer) return scene.layerColours[shape.layer];
  return shape.role === Role.via ? BRIGHT : "#d9c58b";
}

/** @param {Shape} shape @param {Style} style */
export function isShown(shape, style) {
  if (shape.role === Role.outline) return true;
  if (!style.wires && shape.net >= 0) return false;
  for (let layer = shape.layer; layer <= shape.lastLayer; layer++) {
    if (style.layers[layer]) return true;
  }
  return false;
}

/** From the back: layer by layer, then what goes through layers. @param {Scene} scene @param {Shape} shape */
export function depthOf(scene, shape) {
  const count = scene.layers.length;
  const through = shape.layer !== shape.lastLayer || shape.role === Role.outline;
  const level = scene.firstLayerOnTop ? count - 1 - shape.layer : shape.layer;
  return (through ? count : level) * (Role.hole + 1) + shape.role;
}

/** 0 inside the shape. @param {Shape} shape @param {number} x @param {number} y */
function distanceTo({ form, points, width }, x, y) {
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
