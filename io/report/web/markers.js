import { element, group, readable, refill } from "./dom.js";
import { MarkerKind } from "./scene.js";
/** @import { Marker, Scene } from "./scene.js" */

/** By kind. */
const MARKER_HEADINGS = [
  "Open connections",
  "Violations",
  "Overflow",
  "Cuts",
  "Dearest places",
  "Supply resistance",
  "Notes",
];

/** The places to look at, in a list for each kind. */
export class MarkerLists {
  root = element("div", { className: "markers" });
  #choose;

  /** @param {(marker: Marker | null) => void} choose */
  constructor(choose) {
    this.#choose = choose;
  }

  /** @param {Scene} scene @param {Marker | null} chosen */
  show(scene, chosen) {
    const groups = MARKER_HEADINGS.flatMap((heading, kind) => {
      const count = scene.markerCounts[kind];
      const rows = scene.markers.flatMap((marker, index) =>
        marker.kind === kind ? [this.#row(marker, index, marker === chosen)] : [],
      );
      const listed = rows.length < count ? `first ${rows.length} of ${readable(count)}` : count;
      const className = kind >= MarkerKind.hotSpot ? "list short" : "list alarming";
      return count > 0 ? [group(`${heading} (${listed})`, element("div", { className }, ...rows))] : [];
    });
    refill(this.root, ...groups);
    // Where the whole entry does not fit, its remedy is the part to show.
    for (const part of this.root.querySelectorAll("[aria-pressed=true], .remedy"))
      part.scrollIntoView({ block: "nearest" });
  }

  /** @param {Marker} marker @param {number} index @param {boolean} chosen */
  #row(marker, index, chosen) {
    const row = element("button", {
      className: "entry",
      name: `marker ${index}`,
      ariaPressed: String(chosen),
    });
    row.append(element("span", { className: "name", title: marker.title }, marker.title));
    if (chosen && marker.remedy) row.append(element("small", { className: "remedy" }, marker.remedy));
    if (chosen) row.append(element("small", {}, marker.detail));
    row.onclick = () => this.#choose(chosen ? null : marker);
    return row;
  }
}
