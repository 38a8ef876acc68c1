// All aircraft on one canvas. It is redrawn when the map comes to rest, and only moved in between.

import { WORLD } from "./chart.js";

const SILHOUETTE = new Path2D(
  "M0-11l1.5 2.5v5L11 2.5V5L1.5 2.2V7L4.5 9.5V11L0 9.8L-4.5 11V9.5L-1.5 7V2.2L-11 5V2.5L-1.5-3.5v-5z",
);
const HEADINGS = 72;
const MARGIN = 0.2; // Of the view on each side, so that a drag reveals aircraft already drawn.
const MAX_LABELS = 150;
const LABELS_FROM_ZOOM = 6;
const REACH_PX = 16;

const sprites = new Map();

/** Copying a turned picture costs far less than filling a turned path. */
function sprite(colour, heading, size) {
  const turn = Math.round((heading * HEADINGS) / 360) % HEADINGS;
  const name = `${colour} ${turn} ${size}`;
  if (!sprites.has(name)) {
    const picture = new OffscreenCanvas(size, size);
    const pen = picture.getContext("2d");
    pen.translate(size / 2, size / 2);
    pen.rotate((turn * 2 * Math.PI) / HEADINGS);
    pen.scale(size / 25, size / 25);
    pen.strokeStyle = "#0b1220";
    pen.lineWidth = 2;
    pen.stroke(SILHOUETTE);
    pen.fillStyle = colour;
    pen.fill(SILHOUETTE);
    sprites.set(name, picture.transferToImageBitmap());
  }
  return sprites.get(name);
}

export class AircraftLayer {
  selected = null;
  colourOf = () => "#fff";
  matches = () => true;
  #canvas = document.createElement("canvas");
  #drawn = [];
  #frame = 0;

  constructor(map, flights) {
    Object.assign(this, { map, flights });
    this.#canvas.id = "aircraft";
    map.createPane("aircraft").style.zIndex = 450;
    // This overlay takes any element, and carries it through pans and zooms.
    this.overlay = L.svgOverlay(this.#canvas, map.getBounds(), { pane: "aircraft" }).addTo(map);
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

  flightAt(latlng) {
    const point = this.map.project(latlng).subtract(this.origin ?? [0, 0]);
    let [nearest, least] = [null, REACH_PX];
    for (const { flight, x, y } of this.#drawn) {
      const distance = Math.hypot(x - point.x, y - point.y);
      if (distance <= least) [nearest, least] = [flight, distance];
    }
    return nearest;
  }

  draw() {
    const zoom = this.map.getZoom();
    const ratio = Math.min(devicePixelRatio, 2);
    const extent = this.#cover();
    this.#canvas.width = extent.x * ratio;
    this.#canvas.height = extent.y * ratio;
    this.#drawn = this.#place(extent, 2 ** zoom);

    const pen = this.#canvas.getContext("2d");
    const size = Math.round(Math.min(6 + 2.5 * zoom, 26) * ratio);
    const stamp = ({ flight, x, y }, colour, side) => {
      const [left, top] = [Math.round(x * ratio - side / 2), Math.round(y * ratio - side / 2)];
      pen.drawImage(sprite(colour, flight.heading ?? 0, side), left, top);
    };
    for (const each of this.#drawn) {
      pen.globalAlpha = this.matches(each.flight) ? 1 : 0.15;
      stamp(each, this.colourOf(each.flight), size);
    }
    pen.globalAlpha = 1;
    const chosen = this.#drawn.filter(({ flight }) => flight.flight_uid === this.selected);
    for (const each of chosen) stamp(each, "#fff", 30 * ratio);

    pen.scale(ratio, ratio);
    const matching = this.#drawn.filter(({ flight }) => this.matches(flight));
    const roomy = zoom >= LABELS_FROM_ZOOM && matching.length <= MAX_LABELS;
    this.#label(pen, roomy ? [...chosen, ...matching] : chosen);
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

  #place(extent, scale) {
    const around = WORLD * scale;
    const placed = [];
    for (const flight of this.flights.values()) {
      const y = flight.point.y * scale - this.origin.y;
      if (y < 0 || y > extent.y) continue;
      const first = (((flight.point.x * scale - this.origin.x) % around) + around) % around;
      for (let x = first; x <= extent.x; x += around) placed.push({ flight, x, y });
    }
    return placed;
  }

  #label(pen, placed) {
    pen.font = "500 11px Inter, sans-serif";
    pen.fillStyle = "#e2e8f0";
    const taken = [];
    for (const { flight, x, y } of placed) {
      if (taken.some((other) => Math.abs(other.x - x) < 60 && Math.abs(other.y - y) < 13)) continue;
      taken.push({ x, y });
      pen.fillText(flight.callsign, x + 16, y + 4);
    }
  }
}
