import { contextOf, element, oncePerFrame, readable, watchGestures } from "./dom.js";
import { heatReadings } from "./heat.js";
import { Camera, Painter } from "./painter.js";
import { BACKDROP, longerSide, shapeAt } from "./scene.js";
/** @import { Bounds, Scene, Selection, Shape, Style } from "./scene.js" */

/** A scene with more shapes moves as a bitmap, and is drawn afresh once it rests. */
const MOST_SHAPES_DRAWN_LIVE = 1500;
const REST_MILLISECONDS = 140;
const PICK_PIXELS = 5;
const WHOLE_SHARE = 0.94;

/** @typedef {{canvas: HTMLCanvasElement, camera: Camera}} Snapshot */

/** The view from above, with pan, zoom and picking. */
export class Plan {
  #canvas = element("canvas", { tabIndex: 0, ariaLabel: "The design from above" });
  #tip = element("div", { className: "tip", hidden: true });
  #ruler = element("div", { className: "ruler" });
  root = element("div", { className: "view" }, this.#canvas, this.#tip, this.#ruler);
  #redraw = oncePerFrame(() => this.#draw());
  /** The whole design, to fill in around the latest picture while it moves. @type {Snapshot | null} */
  #whole = null;
  /** @type {Snapshot | null} */
  #latest = null;
  #restTimer = 0;
  #moved = false;
  #camera;
  #painter;
  #style;
  #selection;

  /**
   * @param {Scene} scene @param {Style} style @param {Selection} selection
   * @param {(shape: Shape | null) => void} pick
   */
  constructor(scene, style, selection, pick) {
    this.#camera = new Camera(scene.yUp, 0, 0);
    this.#painter = new Painter(scene);
    this.#style = style;
    this.#selection = selection;
    watchGestures(this.#canvas, {
      drag: (dx, dy) => this.#move(dx, dy, 1, 0, 0),
      zoom: (factor, x, y) => this.#move(0, 0, factor, x, y),
      click: (x, y) => pick(this.#shapeAt(x, y)),
      hover: (x, y) => this.#showTip(x, y),
    });
    this.#canvas.onpointerleave = () => (this.#tip.hidden = true);
    new ResizeObserver(() => this.#resize()).observe(this.root);
  }

  /** @param {Scene} scene @param {Style} style @param {Selection} selection */
  show(scene, style, selection) {
    if (scene !== this.#painter.scene || style !== this.#style) this.#whole = this.#latest = null;
    // A channel's height can change from one result to the next.
    if (!this.#moved) this.#camera.fit(scene.bounds, WHOLE_SHARE);
    if (scene !== this.#painter.scene) this.#painter = new Painter(scene);
    this.#style = style;
    this.#selection = selection;
    this.#tip.hidden = true;
    this.#redraw();
  }

  /** @param {Bounds | null} bounds null for the whole design */
  frame(bounds) {
    this.#camera.fit(bounds ?? this.#painter.scene.bounds, bounds ? 0.8 : WHOLE_SHARE);
    this.#moved = bounds !== null;
    this.#latest = null;
    this.#redraw();
  }

  /** The place in the scene under a pixel. @param {number} x @param {number} y */
  toScene(x, y) {
    return this.#camera.toScene(x, y);
  }

  #resize() {
    const { clientWidth: width, clientHeight: height } = this.root;
    if (width === 0 || height === 0) return;
    Object.assign(this.#camera, { width, height });
    this.#canvas.width = Math.round(width * devicePixelRatio);
    this.#canvas.height = Math.round(height * devicePixelRatio);
    if (!this.#moved) this.#camera.fit(this.#painter.scene.bounds, WHOLE_SHARE);
    this.#whole = this.#latest = null;
    this.#draw();
  }

  /**
   * Shifts by (dx, dy) pixels, and zooms about the pixel (x, y).
   * @param {number} dx @param {number} dy @param {number} factor @param {number} x @param {number} y
   */
  #move(dx, dy, factor, x, y) {
    const camera = this.#camera;
    const across = (longerSide(this.#painter.scene.bounds) * camera.scale * factor) / camera.width;
    if ((across < 0.1 && factor < 1) || (across > 5000 && factor > 1)) return;
    const before = camera.toScene(x, y);
    camera.scale *= factor;
    const after = camera.toScene(x + dx, y + dy);
    camera.x += before[0] - after[0];
    camera.y += before[1] - after[1];
    this.#moved = this.#tip.hidden = true;
    const refresh = () => {
      this.#latest = null;
      this.#redraw();
    };
    clearTimeout(this.#restTimer);
    if (this.#isLight()) return refresh();
    this.#restTimer = setTimeout(refresh, REST_MILLISECONDS);
    this.#redraw();
  }

  #isLight() {
    return this.#painter.scene.shapes.length <= MOST_SHAPES_DRAWN_LIVE;
  }

  /** @param {Camera} camera @returns {Snapshot} */
  #snapshot(camera) {
    const canvas = element("canvas", { width: this.#canvas.width, height: this.#canvas.height });
    this.#painter.paint(contextOf(canvas), camera, this.#style);
    return { canvas, camera };
  }

  #draw() {
    const camera = this.#camera;
    if (camera.width === 0) return;
    const context = contextOf(this.#canvas);
    if (this.#isLight()) {
      this.#painter.paint(context, camera, this.#style);
    } else {
      const copy = () => Object.assign(new Camera(false, 0, 0), camera);
      this.#whole ??= this.#snapshot(copy().fit(this.#painter.scene.bounds, WHOLE_SHARE));
      this.#latest ??= this.#moved ? this.#snapshot(copy()) : this.#whole;
      this.#compose(context, new Set([this.#whole, this.#latest]));
    }
    this.#painter.paintOverlay(context, camera, this.#style, this.#selection);
    this.#drawRuler();
  }

  /** @param {CanvasRenderingContext2D} context @param {Set<Snapshot>} snapshots */
  #compose(context, snapshots) {
    const density = this.#canvas.width / this.#camera.width;
    context.setTransform(density, 0, 0, density, 0, 0);
    context.fillStyle = BACKDROP;
    context.fillRect(0, 0, this.#camera.width, this.#camera.height);
    context.imageSmoothingEnabled = false;
    for (const { canvas, camera } of snapshots) {
      const [cornerX, cornerY] = camera.toScene(0, 0);
      const [x, y] = this.#camera.toPicture(cornerX, cornerY);
      const zoom = this.#camera.scale / camera.scale;
      context.drawImage(canvas, x, y, camera.width * zoom, camera.height * zoom);
    }
  }

  #drawRuler() {
    const most = 140 / this.#camera.scale;
    const decade = 10 ** Math.floor(Math.log10(most));
    const length = decade * ([5, 2].find((step) => step * decade <= most) ?? 1);
    this.#ruler.style.width = `${length * this.#camera.scale}px`;
    this.#ruler.textContent = `${readable(length)} ${this.#painter.scene.unit}`;
  }

  /** @param {number} x @param {number} y */
  #shapeAt(x, y) {
    const [sceneX, sceneY] = this.#camera.toScene(x, y);
    const reach = PICK_PIXELS / this.#camera.scale;
    return shapeAt(this.#painter.scene, this.#style, sceneX, sceneY, reach);
  }

  /** @param {number} x @param {number} y */
  #showTip(x, y) {
    const { scene } = this.#painter;
    const { width, height, scale } = this.#camera;
    const [sceneX, sceneY] = this.toScene(x, y);
    const readings = heatReadings(scene, this.#style, sceneX, sceneY, PICK_PIXELS / scale);
    const lines = readings.map(({ layer, value }) => `${layer}: ${value}`);
    const shape = this.#shapeAt(x, y);
    if (shape) {
      const span = [...new Set([shape.layer, shape.lastLayer])].map((z) => scene.layers[z]).join(" to ");
      lines.unshift([shape.label, span].filter(Boolean).join(" · "));
    }
    this.#tip.hidden = lines.length === 0;
    this.#tip.replaceChildren(
      element("b", {}, scene.nets[shape?.net ?? -1]?.name ?? ""),
      ...lines.map((line) => element("span", {}, line)),
    );
    const left = Math.min(x + 14, width - this.#tip.offsetWidth - 4);
    const top = Math.min(y + 16, height - this.#tip.offsetHeight - 4);
    this.#tip.style.translate = `${left}px ${top}px`;
  }
}
