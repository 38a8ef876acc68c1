// The layer of the selected flight: the track that it has flown, and its route ahead with fixes.

import { nearestCopy, project } from "./chart.js";

const STEP_RADIANS = 0.02;
const RADIANS = Math.PI / 180;

const vector = ([lon, lat]) => {
  const [x, y] = [lon * RADIANS, lat * RADIANS];
  return [Math.cos(y) * Math.cos(x), Math.cos(y) * Math.sin(x), Math.sin(y)];
};

/** [lon, lat] places as [lat, lon], along great circles and with no jump at 180°. */
function curved(places, lonNearby) {
  const points = [];
  places.forEach((place, index) => {
    const [from, to] = [vector(places[index - 1] ?? place), vector(place)];
    const steps = Math.ceil(Math.hypot(...to.map((each, n) => each - from[n])) / STEP_RADIANS) || 1;
    for (let step = 1; step <= steps; step++) {
      const [x, y, z] = to.map((each, n) => from[n] + ((each - from[n]) * step) / steps);
      lonNearby = nearestCopy(Math.atan2(y, x) / RADIANS, lonNearby);
      points.push([Math.atan2(z, Math.hypot(x, y)) / RADIANS, lonNearby]);
    }
  });
  return points;
}

export class RouteLayer {
  flown = [];
  ahead = [];
  fixes = [];

  /** Both lines start at the aircraft, so they lie in the same copy of the world. */
  show(track = [], points = []) {
    const places = points.map(({ longitude, latitude }) => [longitude, latitude]);
    this.flown = curved(track.toReversed(), 0);
    this.ahead = curved(places, this.flown[0]?.[1] ?? 0);
    this.fixes = points
      .slice(1, -1)
      .filter(({ name }) => name)
      .map(({ name, latitude, longitude }) => ({ name, point: project(latitude, longitude) }));
  }

  paint(scene) {
    const { pen } = scene;
    const line = (places, strokeStyle, dashes) => {
      const points = places.map((place) => project(...place).multiplyBy(scene.scale));
      if (!points.length) return;
      Object.assign(pen, { strokeStyle, lineWidth: 2, lineJoin: "round" }).setLineDash(dashes);
      const reach = Math.max(...points.map((point) => point.distanceTo(points[0])));
      for (const { x, y } of scene.place([{ point: project(...places[0]) }], reach)) {
        pen.beginPath();
        for (const point of points) pen.lineTo(x + point.x - points[0].x, y + point.y - points[0].y);
        pen.stroke();
      }
    };
    line(this.flown, "#f8fafc", []);
    line(this.ahead, "#fbbf24", [6, 5]);
    pen.fillStyle = "#fbbf24";
    for (const { x, y } of scene.place(this.fixes)) pen.fill(new Path2D(`M${x} ${y - 4}l4 7h-8z`));
  }

  label(scene) {
    for (const { thing, x, y } of scene.place(this.fixes)) {
      scene.write(thing.name, x + 7, y + 9, "#fde68a", { font: "500 10px" });
    }
  }
}
