import { heatColours, heatImage, mapsShown } from "./heat.js";
import { ALARM, BACKDROP, BRIGHT, Form, MarkerKind, Role } from "./scene.js";
import {
  boundsMeet,
  boundsOf,
  colourOf,
  depthOf,
  evidenceShown,
  isLandmark,
  isShown,
  longerSide,
} from "./scene.js";
/** @import { Bounds, Marker, Scene, Selection, Shape, Style } from "./scene.js" */

/** Where a picture looks: its centre in the scene, its size in pixels, and pixels to the unit. */
export class Camera {
  x = 0;
  y = 0;
  scale = 1;

  /** @param {boolean} yUp @param {number} width @param {number} height */
  constructor(yUp, width, height) {
    this.flip = yUp ? -1 : 1;
    this.width = width;
    this.height = height;
  }

  /** @param {Bounds} bounds @param {number} share of the picture that they should fill */
  fit(bounds, share) {
    this.x = (bounds[0] + bounds[2]) / 2;
    this.y = (bounds[1] + bounds[3]) / 2;
    const scale = Math.min(this.width / (bounds[2] - bounds[0]), this.height / (bounds[3] - bounds[1]));
    this.scale = Number.isFinite(scale) && scale > 0 ? share * scale : 1;
    return this;
  }

  /** @param {number} x @param {number} y */
  toScene(x, y) {
    return [
      this.x + (x - this.width / 2) / this.scale,
      this.y + ((y - this.height / 2) / this.scale) * this.flip,
    ];
  }

  /** @param {number} x @param {number} y */
  toPicture(x, y) {
    return [
      (x - this.x) * this.scale + this.width / 2,
      (y - this.y) * this.scale * this.flip + this.height / 2,
    ];
  }

  bounds() {
    return boundsOf([...this.toScene(0, 0), ...this.toScene(this.width, this.height)]);
  }

  /** Makes the context take scene coordinates. @param {CanvasRenderingContext2D} context */
  apply(context) {
    const density = context.canvas.width / this.width;
    const [x, y] = this.toPicture(0, 0);
    const scale = this.scale * density;
    context.setTransform(scale, 0, 0, scale * this.flip, x * density, y * density);
    context.lineCap = context.lineJoin = "round";
  }
}

/** By role. */
const OPACITY = [0.7, 0.3, 0.35, 0.2, 0.75, 0.68, 1, 0.9, 1];
/** Shapes of one look are drawn together, tile by tile so that what is out of sight is skipped. */
const TILES_ACROSS = 12;
const MARKER_RADIUS = 8;
const HIGHLIGHT_PIXELS = 2;

/** @typedef {{sample: Shape, path: Path2D, bounds: Bounds}} Batch */

/** @param {Path2D} path @param {number[]} points @param {boolean} closed */
function trace(path, points, closed) {
  path.moveTo(points[0], points[1]);
  for (let i = 2; i < points.length; i += 2) path.lineTo(points[i], points[i + 1]);
  if (closed) path.lineTo(points[0], points[1]);
  return path;
}

/**
 * A line that may be only a point, which round caps turn into a disc. A canvas may drop a line of no length,
 * so it starts a little to one side.
 * @param {Path2D} path @param {number[]} points @param {Camera} camera
 */
function traceStroke(path, points, camera) {
  return trace(path, [points[0] - 0.1 / camera.scale, points[1], ...points], false);
}

/** @param {Scene} scene @param {Shape[]} shapes @param {boolean} byNet @returns {Batch[]} */
function batchesOf(scene, shapes, byNet) {
  const tile = longerSide(scene.bounds) / TILES_ACROSS;
  /** @type {Map<string, Batch>} */
  const batches = new Map();
  for (const shape of shapes) {
    const { form, role, layer, lastLayer, net, width, points, bounds } = shape;
    const colour = net < 0 ? -1 : byNet ? net % scene.palette.length : 0;
    const place = `${Math.floor(bounds[0] / tile)} ${Math.floor(bounds[1] / tile)}`;
    const key = `${form} ${role} ${layer} ${lastLayer} ${width} ${colour} ${place}`;
    const batch = batches.get(key) ?? { sample: shape, path: new Path2D(), bounds };
    batches.set(key, batch);
    batch.bounds = boundsOf([...batch.bounds, ...bounds]);
    if (points.length === 2 && width > 0) {
      batch.path.moveTo(points[0] + width / 2, points[1]);
      batch.path.arc(points[0], points[1], width / 2, 0, 2 * Math.PI);
    } else {
      trace(batch.path, points, form !== Form.path);
    }
  }
  return [...batches.values()].sort((a, b) => depthOf(scene, a.sample) - depthOf(scene, b.sample));
}

/** Draws a scene on any canvas. */
export class Painter {
  /** @type {Map<string, Batch[]>} */
  #batches = new Map();
  /** @type {WeakMap<Style, HTMLCanvasElement>} */
  #heatImages = new WeakMap();

  /** @param {Scene} scene */
  constructor(scene) {
    this.scene = scene;
  }

  /** @param {CanvasRenderingContext2D} context @param {Camera} camera @param {Style} style */
  paint(context, camera, style) {
    camera.apply(context);
    const sight = camera.bounds();
    context.globalAlpha = 1;
    context.fillStyle = BACKDROP;
    context.fillRect(sight[0], sight[1], sight[2] - sight[0], sight[3] - sight[1]);
    this.#paintHeat(context, camera, style);
    for (const batch of this.#batchesFor(style)) {
      if (!isShown(batch.sample, style) || !boundsMeet(batch.bounds, sight)) continue;
      this.#paintBatch(context, camera, batch, style, OPACITY[batch.sample.role]);
    }
    context.globalAlpha = 1;
  }

  /** Wires are traced only once shown, which spares a large chip's maps the wait. @param {Style} style */
  #batchesFor({ wires, byNet }) {
    const key = `${wires} ${byNet}`;
    const shapes = () => this.scene.shapes.filter((shape) => wires || isLandmark(shape));
    const batches = this.#batches.get(key) ?? batchesOf(this.scene, shapes(), byNet);
    this.#batches.set(key, batches);
    return batches;
  }

  /**
   * Dims the picture and draws the selected nets over it, then the markers.
   * @param {CanvasRenderingContext2D} context @param {Camera} camera @param {Style} style
   * @param {Selection} selection
   */
  paintOverlay(context, camera, style, selection) {
    if (selection.nets.length > 0) {
      context.resetTransform();
      context.globalAlpha = 0.72;
      context.fillStyle = BACKDROP;
      context.fillRect(0, 0, context.canvas.width, context.canvas.height);
    }
    camera.apply(context);
    const shapes = selection.nets.flatMap((net) => this.scene.nets[net].shapes);
    for (const batch of batchesOf(this.scene, shapes, style.byNet)) {
      if (!isShown(batch.sample, { ...style, wires: true })) continue;
      const sample = { ...batch.sample };
      if (sample.form === Form.path) sample.width = Math.max(sample.width, HIGHLIGHT_PIXELS / camera.scale);
      this.#paintBatch(context, camera, { ...batch, sample }, style, sample.role === Role.zone ? 0.3 : 1);
    }
    for (const net of selection.nets) this.#ringIfTiny(context, camera, this.scene.nets[net].shapes);
    for (const marker of this.scene.markers) {
      const chosen = marker === selection.marker;
      if (marker.kind >= MarkerKind.hotSpot && !chosen) continue;
      context.globalAlpha = chosen || !selection.marker ? 1 : 0.3;
      this.#paintMarker(context, camera, marker, chosen);
    }
    context.globalAlpha = 1;
  }

  /**
   * @param {CanvasRenderingContext2D} context @param {Camera} camera @param {Batch} batch
   * @param {Style} style @param {number} opacity
   */
  #paintBatch(context, camera, { sample, path }, style, opacity) {
    const { form, role, width, points } = sample;
    const pixel = 1 / camera.scale;
    const disc = points.length === 2 && width > 0;
    context.fillStyle = context.strokeStyle = colourOf(this.scene, sample, style);
    context.globalAlpha = opacity;
    if (form !== Form.path || disc) context.fill(path);
    if (disc) return;
    if (form === Form.path || width > 0) {
      context.lineWidth = width || pixel;
      context.stroke(path);
    } else if (form === Form.box && role !== Role.wire && role !== Role.via) {
      // An edge tells pins, fixed wires and blocks from wires of the same colour.
      context.globalAlpha = role === Role.block ? 0.4 : 0.75;
      if (role !== Role.block) context.strokeStyle = BRIGHT;
      context.lineWidth = Math.min(pixel, (points[5] - points[1]) / 8, (points[2] - points[0]) / 8);
      if (role === Role.fixed) context.setLineDash([4 * pixel, 4 * pixel]);
      context.stroke(path);
      context.setLineDash([]);
    }
  }

  /** @param {CanvasRenderingContext2D} context @param {Camera} camera @param {Shape[]} shapes */
  #ringIfTiny(context, camera, shapes) {
    const bounds = boundsOf(shapes.flatMap((shape) => shape.bounds));
    if (shapes.length === 0 || longerSide(bounds) * camera.scale > 2 * MARKER_RADIUS) return;
    const places = [(bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2];
    this.#paintMarker(context, camera, { kind: MarkerKind.note, places, evidence: [] }, false);
  }

  /** @param {CanvasRenderingContext2D} context @param {Camera} camera @param {Style} style */
  #paintHeat(context, camera, style) {
    const { bounds, shapes } = this.scene;
    const maps = mapsShown(this.scene, style);
    if (maps.length === 0) return;
    if (maps[0].columns > 0) {
      const image = this.#heatImages.get(style) ?? heatImage(maps, style);
      this.#heatImages.set(style, image);
      context.imageSmoothingEnabled = false;
      const [x0, y0, x1, y1] = bounds;
      context.drawImage(image, x0, y0, x1 - x0, y1 - y0);
      return;
    }
    const colours = heatColours(style.measure);
    const paths = new Map([...colours.keys()].map((level) => [level, new Path2D()]));
    let width = 0;
    for (const map of maps) {
      map.shapes.forEach((shape, i) => {
        const path = paths.get(map.levels[i]);
        if (path) traceStroke(path, shapes[shape].points, camera);
        width = Math.max(width, shapes[shape].width);
      });
    }
    // Wider than a node, whose own disc is drawn over it.
    context.lineWidth = Math.max(2 * width, 3 / camera.scale);
    paths.forEach((path, level) => {
      context.strokeStyle = `rgb(${colours.get(level)})`;
      context.stroke(path);
    });
  }

  /**
   * @param {CanvasRenderingContext2D} context @param {Camera} camera
   * @param {Pick<Marker, "kind" | "places" | "evidence">} marker @param {boolean} chosen
   */
  #paintMarker(context, camera, { kind, places, evidence }, chosen) {
    const pixel = 1 / camera.scale;
    context.strokeStyle = kind >= MarkerKind.hotSpot ? BRIGHT : ALARM;
    context.save();
    context.globalAlpha *= 0.6;
    for (const [width, ...points] of evidenceShown({ kind, evidence }, chosen)) {
      context.lineWidth = Math.max(width, 3 * pixel);
      context.stroke(traceStroke(new Path2D(), points, camera));
    }
    context.restore();
    context.lineWidth = (chosen ? 2.5 : 1.5) * pixel;
    if (kind === MarkerKind.open && places.length > 2) {
      context.setLineDash([5 * pixel, 5 * pixel]);
      context.stroke(trace(new Path2D(), places, false));
      context.setLineDash([]);
    }
    for (let i = 0; i < places.length; i += 2) {
      context.beginPath();
      context.arc(places[i], places[i + 1], MARKER_RADIUS * pixel, 0, 2 * Math.PI);
      context.stroke();
    }
  }
}
