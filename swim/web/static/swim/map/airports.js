// The layers of airports: a badge with its counts and controllers, and its runways when close.

import { project } from "./chart.js";
import { oneAtATime, read } from "./hub.js";

const RUNWAYS_FROM_ZOOM = 9;
const RUNWAY_NAMES_FROM_ZOOM = 12;
const RUNWAY_WIDTH_M = 50;
const EQUATOR_M_A_PIXEL = 156_543; // At zoom 0.
// How many flights an airport needs for a badge, from zoom 0 up. Any will do beyond.
const BUSY = [40, 40, 30, 16, 8, 3, 2];
const POSITIONS = {
  DEL: ["D", "#60a5fa"],
  GND: ["G", "#4ade80"],
  TWR: ["T", "#f87171"],
  APP: ["R", "#2dd4bf"],
  DEP: ["R", "#2dd4bf"],
  ATIS: ["A", "#fbbf24"],
};

const located = (thing) => Object.assign(thing, { point: project(thing.lat, thing.lon) });

export class AirportLayer {
  featured = []; // The codes of those that get a badge whatever their traffic.
  #busy = [];
  #nearby = [];
  #area = "";
  #placed = [];

  constructor(scene) {
    this.refresh = oneAtATime(async () => {
      this.#busy = (await read("airports")).map(located);
      scene.redraw();
    });
    this.loaded = this.refresh();
    const readRunways = oneAtATime(async () => {
      const { lat, lng } = scene.map.getCenter().wrap();
      const near = [lat, lng].map((degrees) => Math.round(degrees * 4) / 4).join();
      if (scene.map.getZoom() < RUNWAYS_FROM_ZOOM || near === this.#area) return;
      const found = await read("runways", { near });
      this.#nearby = found.map(({ airport, runways }) => located({ ...airport, runways }));
      this.#area = near;
      scene.redraw();
    });
    scene.map.on("moveend", readRunways);
  }

  find(code) {
    return this.#busy.find(({ icao }) => icao === code);
  }

  /** The lowest layer: runways, and a dot for each airport. */
  ground = {
    paint: (scene) => {
      const { pen, zoom } = scene;
      const nearby = zoom >= RUNWAYS_FROM_ZOOM ? this.#nearby : [];
      for (const spot of scene.place(nearby, 1000)) paintRunways(scene, spot);
      const known = new Set(this.#busy.map(({ icao }) => icao));
      this.#placed = scene.place([...this.#busy, ...nearby.filter(({ icao }) => !known.has(icao))]);
      const drawn = new Set(nearby.map(({ icao }) => icao));
      for (const { thing, x, y } of this.#placed.filter(({ thing }) => !drawn.has(thing.icao))) {
        pen.fillStyle = thing.staffed.length ? "#2dd4bf" : thing.on_ground ? "#94a3b8" : "#4b5b73";
        pen.beginPath();
        pen.arc(x, y, zoom < 5 ? 1.5 : 2.5, 0, 2 * Math.PI);
        pen.fill();
        if (zoom >= 5) scene.offer({ airport: thing }, x, y);
      }
    },
  };

  label(scene) {
    const isFeatured = ({ thing }) => this.featured.includes(thing.icao);
    const least = BUSY[Math.floor(scene.zoom)] ?? 0;
    const isWorthy = ({ thing }) =>
      thing.departing + thing.arriving >= (thing.staffed.length && scene.zoom >= 5 ? 0 : least);
    const others = this.#placed.filter((spot) => !isFeatured(spot) && isWorthy(spot));
    for (const spot of this.#placed.filter(isFeatured)) paintBadge(scene, spot, true);
    for (const spot of others) paintBadge(scene, spot, false);
  }
}

function paintRunways(scene, { thing, x, y }) {
  const { pen, scale, zoom } = scene;
  const at = (lat, lon) => project(lat, lon).subtract(thing.point).multiplyBy(scale).add([x, y]);
  const metresAPixel = (EQUATOR_M_A_PIXEL * Math.cos((thing.lat * Math.PI) / 180)) / scale;
  for (const runway of thing.runways) {
    const [near, far] = [at(runway.lat, runway.lon), at(runway.far_lat, runway.far_lon)];
    Object.assign(pen, { strokeStyle: "#7b8aa3", lineWidth: Math.max(RUNWAY_WIDTH_M / metresAPixel, 1.5) });
    pen.stroke(new Path2D(`M${near.x} ${near.y}L${far.x} ${far.y}`));
    if (zoom >= RUNWAY_NAMES_FROM_ZOOM) {
      const before = near.add(near.subtract(far).multiplyBy(18 / near.distanceTo(far)));
      scene.write(runway.ident, before.x, before.y, "#e2e8f0", { centred: true, font: "600 11px" });
    }
  }
}

function paintBadge(scene, { thing: airport, x, y }, insists) {
  const { pen, zoom } = scene;
  const isQuiet = !(airport.departing + airport.arriving + airport.on_ground + airport.staffed.length);
  const parts = [[airport.icao, isQuiet ? "#94a3b8" : "#f1f5f9"]];
  if (zoom >= 4) {
    if (airport.departing) parts.push([`↑${airport.departing}`, "#86efac"]);
    if (airport.arriving) parts.push([`↓${airport.arriving}`, "#f9a8d4"]);
  }
  const letters = zoom >= 5 ? [...new Map(airport.staffed.map((name) => POSITIONS[name]))] : [];
  pen.font = "600 10.5px Inter, sans-serif";
  const widths = parts.map(([text]) => pen.measureText(text).width + 4);
  const width = widths.reduce((sum, each) => sum + each) + 4 + letters.length * 12;
  // Above the field, which grows with the zoom.
  const lift = 13 + (zoom >= RUNWAYS_FROM_ZOOM ? 2 ** (zoom - 7) : 0);
  let left = Math.round(x - width / 2);
  const levels = insists ? [y - lift, y + lift, y - lift - 20, y + lift + 20] : [y - lift];
  const middle = levels.find((level) => scene.claim(left - 2, level - 8, width + 4, 16));
  if (middle === undefined) return;
  scene.offer({ airport }, x, middle, width / 2, 8);
  Object.assign(pen, { fillStyle: "#0b1220e6", strokeStyle: "#334155", lineWidth: 1 });
  pen.beginPath();
  pen.roundRect(left, middle - 8, width, 16, 4);
  pen.fill();
  pen.stroke();
  left += 4;
  parts.forEach(([text, colour], index) => {
    pen.fillStyle = colour;
    pen.fillText(text, left, middle + 4);
    left += widths[index];
  });
  pen.font = "700 9px Inter, sans-serif";
  for (const [letter, colour] of letters) {
    pen.fillStyle = colour;
    pen.fillRect(left - 1, middle - 5.5, 11, 11);
    pen.fillStyle = "#0b1220";
    pen.fillText(letter, left + 1.5, middle + 3.3);
    left += 12;
  }
}
