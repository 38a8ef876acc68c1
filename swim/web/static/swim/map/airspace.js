// The layer of airspace: what is staffed, and the names of FIRs.

import { project, shapesOf } from "./chart.js";
import { oneAtATime, read } from "./hub.js";

const NAMES_FROM_ZOOM = 4;
const APPROACH_NAMES_FROM_ZOOM = 7;
const ROOM_PX = 60; // An area narrower than this on the screen goes without its name.
const isCentre = ({ facility }) => ["CTR", "FSS"].includes(facility.type);

/** The middle of the widest stretch across the area at half its height, which is always inside. */
function heart(geometry) {
  const polygons = geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates;
  let best = { width: -1, point: project(0, 0) };
  for (const [ring] of polygons) {
    const lats = ring.map(([, lat]) => lat);
    const level = (Math.min(...lats) + Math.max(...lats)) / 2;
    const crossings = ring.slice(1).flatMap(([lon, lat], index) => {
      const [lastLon, lastLat] = ring[index];
      if (lat > level === lastLat > level) return [];
      return [lon + ((lastLon - lon) * (level - lat)) / (lastLat - lat)];
    });
    crossings.sort((one, other) => one - other);
    for (let n = 0; n + 1 < crossings.length; n += 2) {
      const [west, east] = [project(level, crossings[n]), project(level, crossings[n + 1])];
      if (east.x - west.x > best.width) best = { width: east.x - west.x, point: west.add(east).divideBy(2) };
    }
  }
  return best;
}

export class AirspaceLayer {
  #firs = [];
  sectors = [];

  constructor(scene) {
    this.refresh = oneAtATime(async () => {
      const { features } = await read("controllers");
      // Those who share an area share one sector.
      const sectors = new Map();
      for (const { geometry, properties } of features) {
        if (!geometry?.type.endsWith("Polygon")) continue;
        const outline = JSON.stringify(geometry);
        if (!sectors.has(outline)) {
          sectors.set(outline, { shapes: shapesOf(geometry), ...heart(geometry), controllers: [] });
        }
        sectors.get(outline).controllers.push(properties);
      }
      this.sectors = [...sectors.values()];
      scene.redraw();
    });
  }

  name({ features }) {
    this.#firs = features.map(({ geometry, properties }) => ({ ...properties, ...heart(geometry) }));
  }

  paint(scene) {
    const { pen } = scene;
    scene.inEachWorld((view) => {
      pen.lineWidth = 1 / scene.scale;
      for (const { shapes, controllers } of this.sectors) {
        const colour = isCentre(controllers[0]) ? "#2dd4bf" : "#818cf8";
        Object.assign(pen, { fillStyle: `${colour}14`, strokeStyle: `${colour}a0` });
        for (const { path } of shapes.filter(({ box }) => box.intersects(view))) {
          if (scene.zoom < 10) pen.fill(path, "evenodd");
          pen.stroke(path);
        }
      }
    });
  }

  label(scene) {
    const roomy = (areas) => scene.place(areas.filter(({ width }) => width * scene.scale >= ROOM_PX));
    for (const { thing: sector, x, y } of roomy(this.sectors)) {
      const [first] = sector.controllers;
      if (!isCentre(first) && scene.zoom < APPROACH_NAMES_FROM_ZOOM) continue;
      const colour = isCentre(first) ? "#5eead4" : "#a5b4fc";
      // An approach's middle is its airport, whose badge is there already.
      const level = [0, 22, -30].find((dy) =>
        scene.write(first.callsign, x, y + dy, colour, { centred: true, font: "600 11px" }),
      );
      if (level !== undefined) scene.offer({ sector }, x, y + level, 30, 8);
    }
    if (scene.zoom < NAMES_FROM_ZOOM) return;
    for (const { thing, x, y } of roomy(this.#firs)) {
      scene.write(thing.id, x, y, "#4f8a8b", { centred: true });
    }
  }
}
