import { capitalised, choice, element, group, readable, refill, swatch } from "./dom.js";
import { heatLegend, measuresOf } from "./heat.js";
import { MarkerLists } from "./markers.js";
import { Plan } from "./plan.js";
import { boundsOf, longerSide } from "./scene.js";
/** @import { Bounds, Marker, Net, Scene, Selection, Shape, Style } from "./scene.js" */

const MOST_NETS_LISTED = 150;
/** Framing a small thing shows at least this share of the design around it. */
const LEAST_FRAME = 0.04;

/**
 * @typedef {{root: HTMLElement, show(scene: Scene, style: Style, selection: Selection): void,
 *   frame(bounds: Bounds | null): void}} View
 */

/** A picture of a scene, with switches for its layers and lists of its nets and markers. */
export class Explorer {
  /** @type {Selection} */
  selection = { nets: [], marker: null };
  /** Adds controls to a net's row. @type {(net: Net, chosen: boolean) => Node[]} */
  netControls = () => [];
  /** Called when a search could match nets that the scene leaves out. @type {(text: string) => void} */
  searchFurther = () => {};
  toolbar = element("div", { className: "toolbar" });
  stage = element("div", { className: "stage" }, this.toolbar);
  #switches = element("div");
  #markers = new MarkerLists((marker) => this.#chooseMarker(marker));
  #search = element("input", { type: "search", placeholder: "Find a net", ariaLabel: "Find a net" });
  #nets = element("div", { className: "list nets" });
  /** @type {View} */
  #view;

  /** @param {HTMLElement} root @param {Scene} scene @param {string} measure shown at first */
  constructor(root, scene, measure = "") {
    this.scene = scene;
    /** @type {Style} */
    this.style = {
      layers: scene.layers.map(() => true),
      measure,
      wires: measure === "",
      byNet: scene.colourByNet,
    };
    this.plan = new Plan(scene, this.style, this.selection, (shape) => this.pick(shape));
    this.#view = this.plan;
    this.stage.prepend(this.plan.root);
    const fit = () => this.#view.frame(null);
    this.toolbar.append(element("button", { title: "Show all (F)", onclick: fit }, "Fit"));
    this.#search.oninput = () => this.#searchNets();
    this.#search.onkeydown = ({ key }) => {
      const shapes = () => this.selection.nets.flatMap((net) => this.scene.nets[net].shapes);
      if (key === "Enter")
        this.#select(
          this.selection,
          shapes().flatMap((shape) => shape.bounds),
        );
    };
    const nets = group("Nets", this.#search, this.#nets);
    root.classList.add("explorer");
    root.append(element("aside", {}, this.#switches, this.#markers.root, nets), this.stage);
    addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.pick(null);
      const typing = document.activeElement?.matches("select, [type=search], [type=text], [type=number]");
      if (typing || event.ctrlKey || event.metaKey) return;
      if (event.key === "f") fit();
      if (event.key === "/") {
        event.preventDefault();
        this.#search.focus();
      }
    });
    this.#listSwitches();
    this.refresh();
  }

  /** Replaces the scene with another of the same design, keeping the view. @param {Scene} scene */
  setScene(scene) {
    const names = new Set(this.selection.nets.map((net) => this.scene.nets[net].name));
    const searched = this.#search.value !== "" && String(this.selection.nets) === String(this.#found());
    this.scene = scene;
    if (!measuresOf(scene).includes(this.style.measure))
      this.style = { ...this.style, measure: "", wires: true };
    const nets = scene.nets.flatMap(({ name }, net) => (names.has(name) ? [net] : []));
    this.selection = { nets: searched ? this.#found() : nets, marker: null };
    this.#listSwitches();
    this.refresh();
  }

  /** @param {View} view */
  setView(view) {
    this.#view.root.replaceWith(view.root);
    this.#view = view;
    this.refresh();
  }

  /** @param {Shape | null} shape */
  pick(shape) {
    this.#search.value = "";
    this.#select({ nets: shape && shape.net >= 0 ? [shape.net] : [], marker: null });
  }

  refresh() {
    this.#view.show(this.scene, this.style, this.selection);
    this.#markers.show(this.scene, this.selection.marker);
    this.listNets();
  }

  /** @param {Selection} selection @param {number[]} framed points to bring into view */
  #select(selection, framed = []) {
    this.selection = selection;
    this.refresh();
    const least = LEAST_FRAME * longerSide(this.scene.bounds);
    if (framed.length > 0) this.#view.frame(boundsOf(framed, least));
  }

  /** @param {Partial<Style>} change */
  #restyle(change) {
    this.style = { ...this.style, ...change };
    this.#listSwitches();
    this.#view.show(this.scene, this.style, this.selection);
  }

  /** @param {string} name @param {number} layer */
  #layerRow(name, layer) {
    const { layers } = this.style;
    const box = element("input", { type: "checkbox", name: `layer ${layer}`, checked: layers[layer] });
    box.onchange = () => this.#restyle({ layers: layers.map((on, z) => on !== (z === layer)) });
    const alone = layers.every((on, z) => on === (z === layer));
    const only = element("button", { className: "quiet", name: `only ${layer}` }, alone ? "all" : "only");
    only.onclick = () => this.#restyle({ layers: layers.map((_, z) => alone || z === layer) });
    const colour = swatch(this.scene.layerColours[layer]);
    const label = element("label", {}, box, colour, element("span", { className: "name" }, name));
    return element("div", { className: "row" }, label, only);
  }

  #listSwitches() {
    const { scene, style } = this;
    const rows = scene.layers.map((name, layer) => this.#layerRow(name, layer));
    if (!scene.firstLayerOnTop) rows.reverse();
    /** @type {[string, string][]} */
    const pictures = [["Wires", ""]];
    for (const name of measuresOf(scene)) pictures.push([capitalised(name), name]);
    const show = group("Show");
    if (pictures.length > 1) {
      show.append(choice(pictures, style.measure, (measure) => this.#restyle({ measure, wires: !measure })));
    }
    /** @type {[string, boolean][]} */
    const colourings = [
      ["Colour by layer", false],
      ["by net", true],
    ];
    if (!style.measure) show.append(choice(colourings, style.byNet, (byNet) => this.#restyle({ byNet })));
    show.append(heatLegend(scene, style.measure));
    refill(this.#switches, group("Layers", element("div", { className: "list" }, ...rows)), show);
  }

  /** @param {Marker | null} marker */
  #chooseMarker(marker) {
    if (!marker) return this.pick(null);
    const points = [marker.places, ...marker.evidence.map((stroke) => stroke.slice(1))].flat();
    this.#select({ nets: marker.nets, marker }, points);
  }

  /** The nets whose names hold the search text, or whose role it is. An exact match comes first. */
  #matches() {
    const text = this.#search.value.toLowerCase();
    const names = this.scene.nets.map(({ name }) => name.toLowerCase());
    const nets = this.scene.nets.flatMap(({ purpose }, net) =>
      names[net] !== "" && (names[net].includes(text) || purpose === text) ? [net] : [],
    );
    return nets.sort((a, b) => Number(names[b] === text) - Number(names[a] === text));
  }

  #found() {
    const nets = this.#search.value ? this.#matches() : [];
    const exact = this.scene.nets[nets[0]]?.name.toLowerCase() === this.#search.value.toLowerCase();
    return nets.slice(0, exact ? 1 : MOST_NETS_LISTED);
  }

  #searchNets() {
    this.#select({ nets: this.#found(), marker: null });
    const partial = this.scene.nets.length < this.scene.netCount;
    if (partial && this.#search.value) this.searchFurther(this.#search.value);
  }

  /** @param {number} index */
  #netRow(index) {
    const net = this.scene.nets[index];
    const { name, length, vias, open, purpose, purposeStated, shapes } = net;
    const chosen = this.selection.nets.length === 1 && this.selection.nets[0] === index;
    const entry = element("button", { className: "entry", name: `net ${name}`, ariaPressed: String(chosen) });
    if (!chosen && purpose && purpose !== "signal")
      entry.append(element("i", { className: "purpose" }, purpose));
    entry.append(element("span", { className: open ? "name open" : "name", title: name }, name));
    if (chosen) {
      const figures = `${readable(length)} ${this.scene.unit} · ${vias} ${vias === 1 ? "via" : "vias"}`;
      entry.append(element("small", {}, open ? `open · ${figures}` : figures));
      if (purpose)
        entry.append(element("small", {}, `${purpose}, ${purposeStated ? "as stated" : "as guessed"}`));
    }
    const corners = () => shapes.flatMap((shape) => shape.bounds);
    entry.onclick = () =>
      chosen ? this.pick(null) : this.#select({ nets: [index], marker: null }, corners());
    return element("div", { className: "row" }, entry, ...this.netControls(net, chosen));
  }

  listNets() {
    const { nets, netCount } = this.scene;
    const matches = this.#matches();
    const listed = matches.slice(0, MOST_NETS_LISTED);
    const [first] = this.selection.nets;
    if (this.selection.nets.length === 1 && !listed.includes(first)) listed.unshift(first);
    const notes = [];
    if (matches.length === 0) notes.push("No net matches.");
    if (matches.length > MOST_NETS_LISTED) notes.push(`${readable(matches.length)} match: type to narrow.`);
    if (nets.length < netCount)
      notes.push(`${readable(nets.length)} of ${readable(netCount)} nets are drawn.`);
    refill(this.#nets, ...listed.map((net) => this.#netRow(net)), element("small", {}, notes.join(" ")));
    const chosen = this.#nets.querySelector(".row:has(.entry[aria-pressed=true])");
    if (chosen instanceof HTMLElement && this.#nets.clientHeight > 0) {
      const lowest = chosen.offsetTop + chosen.offsetHeight - this.#nets.clientHeight;
      this.#nets.scrollTop = Math.min(chosen.offsetTop, Math.max(this.#nets.scrollTop, lowest));
    }
  }
}
