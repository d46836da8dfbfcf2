/**
 * Makes an element. Strings among the children become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * Replaces the children, but keeps the places in its lists, and the focus on the control of the same name.
 * @param {HTMLElement} container @param {...(Node | string)} children
 */
export function refill(container, ...children) {
  const lists = () => [container, ...container.querySelectorAll(".list")];
  const scrolled = lists().map((list) => list.scrollTop);
  const focused = container.contains(document.activeElement)
    ? document.activeElement?.getAttribute("name")
    : null;
  container.replaceChildren(...children);
  lists().forEach((list, i) => (list.scrollTop = scrolled[i] ?? 0));
  const heir = [...container.querySelectorAll("[name]")].find((it) => it.getAttribute("name") === focused);
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {string} colour */
export function swatch(colour) {
  const made = element("i", { className: "swatch" });
  made.style.background = colour;
  return made;
}

/** @param {string} title @param {...(Node | string)} children */
export function group(title, ...children) {
  return element("div", { className: "group" }, element("h3", {}, title), ...children);
}

/**
 * A row of buttons, of which one is pressed.
 * @template T
 * @param {[string, T][]} options
 * @param {T} current
 * @param {(value: T) => void} choose
 */
export function choice(options, current, choose) {
  const buttons = options.map(([label, value]) => {
    const button = element("button", { name: label, ariaPressed: String(value === current) }, label);
    button.onclick = () => {
      for (const other of buttons) other.ariaPressed = String(other === button);
      choose(value);
    };
    return button;
  });
  return element("div", { className: "choice" }, ...buttons);
}

/** @param {number} value */
export function readable(value) {
  const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  return value.toLocaleString("en-US", digits);
}

/** @param {HTMLCanvasElement} canvas */
export function contextOf(canvas) {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  return context;
}

/**
 * Wraps `draw` so that many requests make one call, just before the next frame.
 * @param {() => void} draw
 */
export function oncePerFrame(draw) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      draw();
    });
  };
}

const CLICK_SLOP = 4;
const ZOOM_PER_WHEEL_PIXEL = 0.0018;
const PIXELS_PER_WHEEL_LINE = 30;

/**
 * Turns pointer events into gestures. Positions are CSS pixels from the target's corner.
 * @param {HTMLElement} target
 * @param {{drag: (dx: number, dy: number, event: PointerEvent) => void,
 *   zoom: (factor: number, x: number, y: number) => void,
 *   click: (x: number, y: number) => void,
 *   hover?: (x: number, y: number) => void}} on
 */
export function watchGestures(target, on) {
  /** @type {Map<number, {x: number, y: number}>} */
  const pressed = new Map();
  let travelled = 0;
  /** @param {MouseEvent} event */
  const placeOf = (event) => {
    const { left, top } = target.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };
  target.onpointerdown = (event) => {
    if (event.isTrusted) target.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, placeOf(event));
    travelled = 0;
  };
  target.onpointermove = (event) => {
    const now = placeOf(event);
    const before = pressed.get(event.pointerId);
    if (!before) return on.hover?.(now.x, now.y);
    pressed.set(event.pointerId, now);
    travelled += Math.hypot(now.x - before.x, now.y - before.y);
    const other = [...pressed.values()].find((place) => place !== now);
    if (!other) return on.drag(now.x - before.x, now.y - before.y, event);
    const [from, to] = [before, now].map(({ x, y }) => Math.hypot(x - other.x, y - other.y) + 1);
    on.zoom(to / from, other.x, other.y);
  };
  target.onpointerup = (event) => {
    const { x, y } = placeOf(event);
    const wasPressed = pressed.delete(event.pointerId);
    if (wasPressed && travelled < CLICK_SLOP && event.button === 0) on.click(x, y);
  };
  target.onpointercancel = (event) => pressed.delete(event.pointerId);
  target.oncontextmenu = (event) => event.preventDefault();
  target.onwheel = (event) => {
    // In a page that scrolls, the wheel zooms only once the picture has been clicked.
    const scrolls = document.documentElement.scrollHeight > innerHeight;
    if (scrolls && document.activeElement !== target && !event.ctrlKey) return;
    event.preventDefault();
    const { x, y } = placeOf(event);
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : PIXELS_PER_WHEEL_LINE);
    on.zoom(Math.exp(-pixels * ZOOM_PER_WHEEL_PIXEL), x, y);
  };
}
