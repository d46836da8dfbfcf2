import { element, oncePerFrame, watchGestures } from "../../../io/report/web/dom.js";
import { heatColours, heatImage, mapsShown } from "../../../io/report/web/heat.js";
import { ALARM, BACKDROP, Form, MarkerKind, NEUTRAL, Role } from "../../../io/report/web/scene.js";
import { colourOf, evidenceShown, isShown, longerSide, shapeAt } from "../../../io/report/web/scene.js";
import { clearGroup, heightOf, linesOf, seeThrough, solidOf, stepsOf } from "./solids.js";
/** @import { Bounds, HeatMap, Scene, Selection, Shape, Style } from "../../../io/report/web/scene.js" */

/** By role. */
const SOLID_OPACITY = [0.6, 0.35, 0.14, 0.22, 1, 1, 1, 1, 0];
const FLOOR = "#171e2a";
const DIMMED = 0.12;
const FIELD_OF_VIEW = 28;
const RADIANS_PER_PIXEL = 0.006;
/** A scene with more shapes gets square ends, which take a third of the triangles. */
const MOST_SHAPES_ROUNDED = 30000;
/** The names of layers keep this far apart. */
const TAG_PIXELS = 14;
const STACK_PICK_PIXELS = 5;

/** The design as a stack of layers that can be turned. Throws if the browser has no WebGL. */
export class Stack {
  #renderer = new THREE.WebGLRenderer({ antialias: true });
  #camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW);
  #world = new THREE.Scene();
  /** Takes scene coordinates, and heights in layers. */
  #model = new THREE.Group();
  #solids = new THREE.Group();
  #extras = new THREE.Group();
  #tags = element("div");
  #spread = element("input", { type: "range", min: "0.02", max: "0.6", step: "0.01", value: "0.26" });
  #orbit = { turn: -0.32, tilt: 0.85, distance: 2, target: new THREE.Vector3() };
  #redraw = oncePerFrame(() => this.#draw());
  #moved = false;
  /** @type {{scene: Scene, style: Style} | null} */
  #shown = null;
  root = element(
    "div",
    { className: "view" },
    this.#renderer.domElement,
    this.#tags,
    element("label", { className: "spread" }, "Spread", this.#spread),
    element("small", { className: "hint" }, "Drag to turn · Shift-drag to move · Scroll to zoom"),
  );

  /** @param {(shape: Shape | null) => void} pick */
  constructor(pick) {
    this.#renderer.setClearColor(BACKDROP);
    this.#camera.up.set(0, 0, 1);
    this.#world.add(this.#model.add(this.#solids, this.#extras));
    this.#spread.oninput = this.#redraw;
    watchGestures(this.#renderer.domElement, {
      drag: (dx, dy, event) => (event.shiftKey || event.buttons > 1 ? this.#pan(dx, dy) : this.#turn(dx, dy)),
      zoom: (factor) => {
        this.#orbit.distance = Math.min(12, Math.max(0.005, this.#orbit.distance / factor));
        this.#moved = true;
        this.#redraw();
      },
      click: (x, y) => pick(this.#shapeAt(x, y)),
    });
    new ResizeObserver(() => this.#resize()).observe(this.root);
  }

  /** @param {Scene} scene @param {Style} style @param {Selection} selection */
  show(scene, style, selection) {
    // A board is full of holes from top to bottom, and a tall stack of it shows little else.
    if (!this.#shown && scene.firstLayerOnTop) this.#spread.value = "0.07";
    const before = this.#shown;
    if (scene !== before?.scene || style.byNet !== before.style.byNet || style.wires !== before.style.wires) {
      clearGroup(this.#solids);
      this.#addSolids(this.#solids, scene, scene.shapes, style);
    }
    this.#shown = { scene, style };
    for (const solid of /** @type {import("three").Mesh[]} */ (this.#solids.children)) {
      const { sample } = solid.userData;
      solid.visible = isShown(sample, style);
      Object.assign(
        solid.material,
        seeThrough(SOLID_OPACITY[sample.role] * (selection.nets.length > 0 ? DIMMED : 1)),
      );
    }
    clearGroup(this.#extras);
    const chosen = selection.nets.flatMap((net) => scene.nets[net].shapes);
    this.#addSolids(
      this.#extras,
      scene,
      chosen.filter((shape) => isShown(shape, { ...style, wires: true })),
      style,
    );
    for (const map of mapsShown(scene, style)) this.#addHeat(scene, map, style);
    this.#addFloor(scene);
    this.#addLayerFrames(scene, style);
    this.#addMarkers(scene, selection);
    this.#redraw();
  }

  /** @param {Bounds | null} bounds null for the whole design */
  frame(bounds) {
    if (!this.#shown) return;
    const [x0, y0, x1, y1] = bounds ?? this.#shown.scene.bounds;
    const top = this.#shown.scene.layers.length - 1;
    this.#place();
    const { target } = this.#orbit;
    this.#model.localToWorld(target.set((x0 + x1) / 2, (y0 + y1) / 2, top / 2));
    this.#place();
    // Step back until every corner is in sight.
    const slope = 0.95 * Math.tan((FIELD_OF_VIEW * Math.PI) / 360);
    const needs = [x0, x1].flatMap((x) =>
      [y0, y1].flatMap((y) =>
        [0, top].map((z) => {
          const seen = this.#camera.worldToLocal(this.#model.localToWorld(new THREE.Vector3(x, y, z)));
          return seen.z + Math.max(Math.abs(seen.x) / this.#camera.aspect, Math.abs(seen.y)) / slope;
        }),
      ),
    );
    this.#orbit.distance += Math.max(...needs);
    this.#moved = bounds !== null;
    this.#redraw();
  }

  /** @param {import("three").Group} group @param {Scene} scene @param {Shape[]} shapes @param {Style} style */
  #addSolids(group, scene, shapes, style) {
    /** @type {Map<string, Shape[]>} */
    const looks = new Map();
    for (const shape of shapes) {
      if (shape.role === Role.hole) continue;
      const { form, role, layer, lastLayer, width, net } = shape;
      const key = `${form} ${role} ${layer} ${lastLayer} ${width > 0} ${net < 0} ${colourOf(scene, shape, style)}`;
      if (!looks.get(key)?.push(shape)) looks.set(key, [shape]);
    }
    const sides = scene.shapes.length > MOST_SHAPES_ROUNDED ? 4 : 12;
    for (const alike of looks.values()) {
      const [sample] = alike;
      const solid = solidOf(scene, alike, colourOf(scene, sample, style), SOLID_OPACITY[sample.role], sides);
      group.add(Object.assign(solid, { userData: { sample } }));
    }
  }

  /** @param {Scene} scene @param {HeatMap} map @param {Style} style */
  #addHeat(scene, map, style) {
    if (map.columns === 0) {
      heatColours(map.measure).forEach((colour, level) => {
        const shapes = map.shapes.filter((_, i) => map.levels[i] === level).map((i) => scene.shapes[i]);
        const width = longerSide(scene.bounds) / 150;
        const thick = shapes.map((shape) => ({
          ...shape,
          form: Form.path,
          role: Role.zone,
          width,
          lastLayer: shape.layer,
        }));
        if (thick.length > 0) this.#extras.add(solidOf(scene, thick, `rgb(${colour})`, 1, 4));
      });
      return;
    }
    const [x0, y0, x1, y1] = scene.bounds;
    const texture = new THREE.CanvasTexture(heatImage([map], style, true));
    Object.assign(texture, { flipY: false, magFilter: THREE.NearestFilter, minFilter: THREE.LinearFilter });
    const material = new THREE.MeshBasicMaterial({
      map: texture,
      side: THREE.DoubleSide,
      ...seeThrough(0.85),
    });
    const sheet = new THREE.Mesh(new THREE.PlaneGeometry(x1 - x0, y1 - y0), material);
    sheet.position.set((x0 + x1) / 2, (y0 + y1) / 2, heightOf(scene, map.layer) - 0.1);
    this.#extras.add(sheet);
  }

  /** Something for the stack to stand on. It cannot be seen from below. @param {Scene} scene */
  #addFloor(scene) {
    const [x0, y0, x1, y1] = scene.bounds;
    const material = new THREE.MeshBasicMaterial({ color: FLOOR, depthWrite: false });
    const floor = new THREE.Mesh(new THREE.PlaneGeometry(x1 - x0, y1 - y0), material);
    floor.position.set((x0 + x1) / 2, (y0 + y1) / 2, -0.12);
    floor.renderOrder = -1;
    this.#extras.add(floor);
  }

  /** @param {Scene} scene @param {Style} style */
  #addLayerFrames(scene, style) {
    const [x0, y0, x1, y1] = scene.bounds;
    const tags = scene.layers.map((name, layer) => {
      const colour = style.byNet ? NEUTRAL : scene.layerColours[layer];
      const ring = stepsOf([x0, y0, x1, y0, x1, y1, x0, y1, x0, y0], heightOf(scene, layer));
      if (style.layers[layer]) this.#extras.add(linesOf(ring, colour, 0.28));
      const tag = element("span", { className: "tag", hidden: !style.layers[layer] }, name);
      tag.style.color = colour;
      return tag;
    });
    this.#tags.replaceChildren(...tags);
  }

  /** A post through the stack at each place. @param {Scene} scene @param {Selection} selection */
  #addMarkers(scene, selection) {
    const top = scene.layers.length - 0.6;
    const ends = [];
    for (const marker of scene.markers) {
      const { kind, places } = marker;
      if (kind >= MarkerKind.hotSpot && marker !== selection.marker) continue;
      for (let i = 0; i < places.length; i += 2)
        ends.push(places[i], places[i + 1], 0, places[i], places[i + 1], top);
      if (kind === MarkerKind.open) ends.push(...stepsOf(places, top));
      for (const stroke of evidenceShown(marker, marker === selection.marker))
        ends.push(...stepsOf(stroke.slice(1), top));
    }
    if (ends.length > 0) this.#extras.add(linesOf(ends, ALARM, 1));
  }

  #resize() {
    const { clientWidth: width, clientHeight: height } = this.root;
    if (width === 0 || height === 0) return;
    this.#renderer.setPixelRatio(devicePixelRatio);
    this.#renderer.setSize(width, height, false);
    this.#camera.aspect = width / height;
    if (!this.#moved) this.frame(null);
    this.#draw();
  }

  /** @param {number} dx @param {number} dy */
  #turn(dx, dy) {
    this.#orbit.turn -= dx * RADIANS_PER_PIXEL;
    this.#orbit.tilt = Math.min(Math.PI - 0.01, Math.max(0.01, this.#orbit.tilt - dy * RADIANS_PER_PIXEL));
    this.#redraw();
  }

  /** @param {number} dx @param {number} dy */
  #pan(dx, dy) {
    const shift = new THREE.Vector3(-dx, dy, 0).applyQuaternion(this.#camera.quaternion);
    this.#orbit.target.addScaledVector(shift, this.#pixelSize());
    this.#moved = true;
    this.#redraw();
  }

  /** At the distance of the target. */
  #pixelSize() {
    return (2 * this.#orbit.distance * Math.tan((FIELD_OF_VIEW * Math.PI) / 360)) / this.root.clientHeight;
  }

  /** Makes the design 1 across, around the origin, and points the camera. */
  #place() {
    if (!this.#shown) return;
    const { bounds, layers, yUp } = this.#shown.scene;
    const { scale, position } = this.#model;
    const size = 1 / longerSide(bounds);
    scale.set(size, yUp ? size : -size, Number(this.#spread.value) / Math.max(4, layers.length));
    position
      .set(bounds[0] + bounds[2], bounds[1] + bounds[3], layers.length - 1)
      .multiply(scale)
      .multiplyScalar(-0.5);
    const { turn, tilt, distance, target } = this.#orbit;
    const camera = this.#camera;
    camera.position.set(Math.sin(turn) * Math.sin(tilt), -Math.cos(turn) * Math.sin(tilt), Math.cos(tilt));
    camera.position.multiplyScalar(distance).add(target);
    camera.lookAt(target);
    Object.assign(camera, { near: distance / 20, far: distance + 4 }).updateProjectionMatrix();
    camera.updateMatrixWorld();
    this.#world.updateMatrixWorld();
  }

  #draw() {
    if (!this.#shown) return;
    this.#place();
    this.#renderer.render(this.#world, this.#camera);
    const { scene } = this.#shown;
    const [x0, y0, x1, y1] = scene.bounds;
    const tags = [...this.#tags.querySelectorAll("span")].map((tag, layer) => {
      const corners = [x0, x1].flatMap((x) =>
        [y0, y1].map((y) => new THREE.Vector3(x, y, heightOf(scene, layer))),
      );
      const [left] = corners
        .map((at) => this.#model.localToWorld(at).project(this.#camera))
        .sort((a, b) => a.x - b.x);
      const [x, y] = [
        ((1 + left.x) * this.root.clientWidth) / 2,
        ((1 - left.y) * this.root.clientHeight) / 2,
      ];
      return { tag, x, y };
    });
    let free = -Infinity;
    for (const { tag, x, y } of tags.filter(({ tag }) => !tag.hidden).sort((a, b) => a.y - b.y)) {
      free = Math.max(y, free + TAG_PIXELS);
      tag.style.translate = `max(4px, ${x - 6}px - 100%) calc(${free}px - 50%)`;
    }
  }

  /** Follows the line of sight through the layers, nearest first. @param {number} x @param {number} y */
  #shapeAt(x, y) {
    if (!this.#shown) return null;
    const { scene, style } = this.#shown;
    const ahead = new THREE.Vector3(
      (2 * x) / this.root.clientWidth - 1,
      1 - (2 * y) / this.root.clientHeight,
      0.5,
    );
    const eye = this.#model.worldToLocal(this.#camera.position.clone());
    const sight = this.#model.worldToLocal(ahead.unproject(this.#camera)).sub(eye);
    const reach = STACK_PICK_PIXELS * this.#pixelSize() * longerSide(scene.bounds);
    const hits = scene.layers.flatMap((_, layer) => {
      const along = (heightOf(scene, layer) - eye.z) / sight.z;
      const layers = style.layers.map((on, z) => on && z === layer);
      const shape = shapeAt(
        scene,
        { ...style, layers },
        eye.x + along * sight.x,
        eye.y + along * sight.y,
        reach,
      );
      return shape && along > 0 && shape.net >= 0
        ? [{ shape, along, pour: Number(shape.role === Role.zone) }]
        : [];
    });
    return hits.sort((a, b) => a.pour - b.pour || a.along - b.along)[0]?.shape ?? null;
  }
}
