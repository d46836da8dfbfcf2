// The shapes of a scene as three.js objects. Layers are 1 apart along z.
import { BRIGHT, Form, NEUTRAL, Role } from "../../../io/report/web/scene.js";
/** @import { Scene, Shape } from "../../../io/report/web/scene.js" */

/** Half the height of each role, in the order of `Role`. */
const HALF_HEIGHTS = [0, 0.004, 0.01, 0.05, 0.075, 0.08, 0.09, 0, 0];
/** The light falls from this side, which makes the sides of a solid differ. */
const LIGHT = [0.8, -0.6];

/** @param {Scene} scene @param {number} layer */
export function heightOf(scene, layer) {
  return scene.firstLayerOnTop ? scene.layers.length - 1 - layer : layer;
}

/**
 * A ring around some points grown by a radius, with `sides` corners starting from `angle`.
 * @param {number[]} points @param {number} radius @param {number} sides @param {number} angle
 */
function grownRing(points, radius, sides, angle) {
  const ring = [];
  for (let side = 0; side < sides; side++) {
    const turn = angle + (2 * Math.PI * (side + 0.5)) / sides;
    const [dx, dy] = [Math.cos(turn), Math.sin(turn)];
    let best = 0;
    for (let i = 2; i < points.length; i += 2) {
      if ((points[i] - points[best]) * dx + (points[i + 1] - points[best + 1]) * dy > 0) best = i;
    }
    const reach = radius / Math.cos(Math.PI / sides);
    ring.push(points[best] + reach * dx, points[best + 1] + reach * dy);
  }
  return ring;
}

/** Builds one mesh from many upright prisms, with the shading in its vertices. */
class Prisms {
  /** @type {number[]} */
  #positions = [];
  /** @type {number[]} */
  #shades = [];
  /** @type {number[]} */
  #indices = [];

  /** @param {number[]} ring @param {number} bottom @param {number} top @param {boolean} convex */
  add(ring, bottom, top, convex) {
    const count = ring.length / 2;
    const first = this.#positions.length / 3;
    for (let i = 0; i < count; i++) {
      const [x, y] = [ring[2 * i], ring[2 * i + 1]];
      const next = 2 * ((i + 1) % count);
      const [dx, dy] = [ring[next] - x, ring[next + 1] - y];
      const side = 0.58 + (0.14 * (dy * LIGHT[0] - dx * LIGHT[1])) / (Math.hypot(dx, dy) || 1);
      this.#positions.push(x, y, top, x, y, top, x, y, bottom);
      this.#shades.push(1, 1, 1, side, side, side, side * 0.8, side * 0.8, side * 0.8);
      const [here, there] = [first + 3 * i, first + 1.5 * next];
      this.#indices.push(here + 1, here + 2, there + 2, here + 1, there + 2, there + 1);
      if (convex && i >= 2) this.#indices.push(first, here - 3, here);
    }
    if (convex) return;
    const corners = Array.from({ length: count }, (_, i) => new THREE.Vector2(ring[2 * i], ring[2 * i + 1]));
    for (const face of THREE.ShapeUtils.triangulateShape(corners, [])) {
      for (const corner of face) this.#indices.push(first + 3 * corner);
    }
  }

  /** @param {string} colour @param {number} opacity */
  mesh(colour, opacity) {
    const geometry = new THREE.BufferGeometry();
    geometry.setAttribute("position", new THREE.Float32BufferAttribute(this.#positions, 3));
    geometry.setAttribute("color", new THREE.Float32BufferAttribute(this.#shades, 3));
    geometry.setIndex(new THREE.Uint32BufferAttribute(this.#indices, 1));
    // Older releases of three.js want a constant where newer ones want true.
    const vertexColors = Reflect.get(THREE, "VertexColors") ?? true;
    const look = { color: colour, vertexColors, side: THREE.DoubleSide };
    return new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ ...look, ...seeThrough(opacity) }));
  }
}

/** @param {number} opacity */
export function seeThrough(opacity) {
  return { opacity, transparent: opacity < 1, depthWrite: opacity === 1 };
}

/** @param {number[]} ends x, y and z of both ends of each line @param {string} colour @param {number} opacity */
export function linesOf(ends, colour, opacity) {
  const geometry = new THREE.BufferGeometry();
  geometry.setAttribute("position", new THREE.Float32BufferAttribute(ends, 3));
  return new THREE.LineSegments(
    geometry,
    new THREE.LineBasicMaterial({ color: colour, ...seeThrough(opacity) }),
  );
}

/** The ends of each step of a path, for `linesOf`. @param {number[]} points @param {number} from @param {number} to */
export function stepsOf(points, from, to = from) {
  const ends = [];
  for (let i = 2; i < points.length; i += 2)
    ends.push(points[i - 2], points[i - 1], from, points[i], points[i + 1], to);
  return ends;
}

/**
 * One object for shapes that look alike.
 * @param {Scene} scene @param {Shape[]} shapes @param {string} colour @param {number} opacity
 * @param {number} sides of a round end
 */
export function solidOf(scene, shapes, colour, opacity, sides) {
  const { form, role, layer, lastLayer } = shapes[0];
  const [from, to] = [heightOf(scene, layer), heightOf(scene, lastLayer)];
  if (form === Form.path && shapes[0].width === 0) {
    return linesOf(
      shapes.flatMap(({ points }) => stepsOf(points, from, to)),
      colour,
      opacity,
    );
  }
  const bottom = Math.min(from, to) - HALF_HEIGHTS[role];
  const top = Math.max(from, to) + HALF_HEIGHTS[role];
  const prisms = new Prisms();
  for (const { points, width, bounds } of shapes) {
    if (form === Form.box && role === Role.via) {
      // Drawn a little thin, so that its sides do not flicker through those of its wires.
      const inset = (bounds[2] - bounds[0]) / 10;
      const [x0, y0, x1, y1] = bounds.map((edge, i) => edge + (i < 2 ? inset : -inset));
      prisms.add([x0, y0, x1, y0, x1, y1, x0, y1], bottom, top, true);
    } else if (width === 0 || (form === Form.area && points.length > 8)) {
      prisms.add(points, bottom, top, form === Form.box);
    } else if (form === Form.area || points.length === 2) {
      prisms.add(grownRing(points, width / 2, sides, 0), bottom, top, true);
    } else {
      for (let i = 0; i + 2 < points.length; i += 2) {
        const angle = Math.atan2(points[i + 3] - points[i + 1], points[i + 2] - points[i]);
        prisms.add(grownRing(points.slice(i, i + 4), width / 2, sides, angle), bottom, top, true);
      }
    }
  }
  const mesh = prisms.mesh(colour, opacity);
  // Pins are paler than the wires of their layer, and blocks greyer.
  if (role === Role.pin) {
    mesh.material.color.lerp(new THREE.Color(BRIGHT), 0.45);
    // A wire on a pin shares its sides, which would flicker.
    Object.assign(mesh.material, { polygonOffset: true, polygonOffsetFactor: -1, polygonOffsetUnits: -2 });
  }
  if (role === Role.block) mesh.material.color.lerp(new THREE.Color(NEUTRAL), 0.6);
  return mesh;
}

/** Frees what a group's objects hold on the graphics card, and empties it. @param {import("three").Group} group */
export function clearGroup(group) {
  for (const child of /** @type {import("three").Mesh[]} */ ([...group.children])) {
    const material = /** @type {import("three").MeshBasicMaterial} */ (child.material);
    material.map?.dispose();
    material.dispose();
    child.geometry.dispose();
    group.remove(child);
  }
}
