// All that changes, on one canvas. It is redrawn when the map comes to rest, and only moved in
// between. A layer may have `paint(scene)`, called bottom up, and `label(scene)`, called top down
// so that the higher layer's words get the room.

import { WORLD } from "./chart.js";

const MARGIN = 0.2; // Of the view on each side, so that a drag reveals what is already drawn.
const REACH_PX = 16;
const CELL_PX = 7;

export class Scene {
  layers = [];
  #canvas = document.createElement("canvas");
  #targets = [];
  #taken = new Set();
  #frame = 0;

  constructor(map) {
    this.map = map;
    this.#canvas.id = "aircraft";
    map.createPane("scene").style.zIndex = 450;
    // This overlay takes any element, and carries it through pans and zooms.
    this.overlay = L.svgOverlay(this.#canvas, map.getBounds(), { pane: "scene" }).addTo(map);
    map.on("zoomstart", () => (this.zooming = true));
    map.on("zoomend", () => (this.zooming = false));
    map.on("moveend resize", () => this.redraw());
  }

  redraw() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (!this.zooming) this.draw();
    });
  }

  draw() {
    this.zoom = this.map.getZoom();
    this.scale = 2 ** this.zoom;
    this.ratio = Math.min(devicePixelRatio, 2);
    this.extent = this.#cover();
    this.#canvas.width = this.extent.x * this.ratio;
    this.#canvas.height = this.extent.y * this.ratio;
    this.pen = this.#canvas.getContext("2d");
    this.pen.scale(this.ratio, this.ratio);
    this.#targets = [];
    this.#taken.clear();
    for (const layer of this.layers) this.#apart(() => layer.paint?.(this));
    for (const layer of this.layers.toReversed()) this.#apart(() => layer.label?.(this));
  }

  /** Where these things are on the canvas: once for each copy of the world that is in view. */
  place(things, beyond = 0) {
    const around = WORLD * this.scale;
    const placed = [];
    for (const thing of things) {
      const y = thing.point.y * this.scale - this.origin.y;
      if (y < -beyond || y > this.extent.y + beyond) continue;
      const left = thing.point.x * this.scale - this.origin.x + beyond;
      const first = (((left % around) + around) % around) - beyond;
      for (let x = first; x <= this.extent.x + beyond; x += around) placed.push({ thing, x, y });
    }
    return placed;
  }

  /** Call `draw` with the pen in the world's coordinates, for each copy that is in view. */
  inEachWorld(draw) {
    const { pen, scale, origin } = this;
    const around = WORLD * scale;
    for (let n = Math.floor(origin.x / around); n * around < origin.x + this.extent.x; n++) {
      const corner = L.point(origin.x - n * around, origin.y);
      this.#apart(() => {
        pen.transform(scale, 0, 0, scale, -corner.x, -corner.y);
        draw(L.bounds(corner.divideBy(scale), corner.add(this.extent).divideBy(scale)));
      });
    }
  }

  /** Take a box for a label, unless another has any of it. */
  claim(left, top, width, height) {
    const cells = [];
    for (let x = Math.floor(left / CELL_PX); x * CELL_PX < left + width; x++) {
      for (let y = Math.floor(top / CELL_PX); y * CELL_PX < top + height; y++) {
        if (this.#taken.has(x * 4096 + y)) return false;
        cells.push(x * 4096 + y);
      }
    }
    for (const cell of cells) this.#taken.add(cell);
    return true;
  }

  /** Text with a dark rim, if there is room for it. */
  write(text, x, y, colour, { centred = false, font = "500 11px" } = {}) {
    const { pen } = this;
    pen.font = `${font} Inter, sans-serif`;
    const { width } = pen.measureText(text);
    const left = centred ? x - width / 2 : x;
    if (!this.claim(left, y - 5, width, 10)) return false;
    Object.assign(pen, { fillStyle: colour, strokeStyle: "#0b1220cc", lineWidth: 3, lineJoin: "round" });
    pen.strokeText(text, left, y + 4);
    pen.fillText(text, left, y + 4);
    return true;
  }

  /** `what` is {flight}, {airport} or {sector}. A box, if given, beats anything that is near. */
  offer(what, x, y, halfWidth = 0, halfHeight = 0) {
    this.#targets.push({ what, x, y, halfWidth, halfHeight });
  }

  targetAt(latlng) {
    const point = this.map.project(latlng).subtract(this.origin ?? [0, 0]);
    let [nearest, least] = [null, REACH_PX];
    for (const { what, x, y, halfWidth, halfHeight } of this.#targets) {
      const [dx, dy] = [Math.abs(x - point.x), Math.abs(y - point.y)];
      const distance = dx < halfWidth && dy < halfHeight ? 0 : Math.hypot(dx, dy);
      if (distance <= least) [nearest, least] = [what, distance];
    }
    return nearest;
  }

  #apart(draw) {
    this.pen.save();
    draw();
    this.pen.restore();
  }

  /** Lay the canvas over the view, and return its size, which the poles may cut short. */
  #cover() {
    const { map } = this;
    const { min, max } = map.getPixelBounds();
    const margin = map.getSize().multiplyBy(MARGIN).round();
    const bounds = L.latLngBounds(map.unproject(min.subtract(margin)), map.unproject(max.add(margin)));
    this.overlay.setBounds(bounds);
    this.origin = map.project(bounds.getNorthWest()).round();
    return map.project(bounds.getSouthEast()).round().subtract(this.origin);
  }
}
