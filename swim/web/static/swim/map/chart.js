// The chart under the traffic. Its tiles are drawn here from outlines, so no tile server is asked.

export const WORLD = 256; // The world's width in pixels at zoom 0.
const COARSE_FROM_ZOOM = 11; // The outlines would put a coastal airport in the sea.
const CREDIT = "Natural Earth, VATSpy, SimAware, OurAirports";

export function project(lat, lon) {
  return L.CRS.EPSG3857.latLngToPoint(L.latLng(lat, lon), 0);
}

export function shapesOf(geometry) {
  const polygons = geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates;
  return polygons.map((rings) => {
    const path = new Path2D();
    const box = L.bounds([]);
    for (const ring of rings) {
      ring.forEach(([lon, lat], index) => {
        const point = project(lat, lon);
        path[index ? "lineTo" : "moveTo"](point.x, point.y);
        box.extend(point);
      });
    }
    return { path, box };
  });
}

const Outlines = L.GridLayer.extend({
  options: { tileSize: 512, attribution: CREDIT, updateWhenIdle: false },
  countries: [],
  airspace: [],

  createTile({ x, y, z }) {
    const size = this.options.tileSize;
    const tile = document.createElement("canvas");
    tile.width = tile.height = Math.round(size * devicePixelRatio);
    const pen = tile.getContext("2d");
    const span = size / 2 ** z;
    const scale = tile.width / span;
    pen.lineWidth = devicePixelRatio / scale;
    pen.fillStyle = "#1a2536";
    if (z >= COARSE_FROM_ZOOM) {
      pen.fillRect(0, 0, tile.width, tile.height);
      return tile;
    }
    // Some countries run past 180°, so the neighbouring worlds reach into this one.
    for (const shift of [-WORLD, 0, WORLD]) {
      const corner = L.point(x * span + shift, y * span);
      const view = L.bounds(corner, corner.add([span, span]));
      const visible = (shapes) => shapes.filter(({ box }) => box.intersects(view));
      pen.setTransform(scale, 0, 0, scale, -corner.x * scale, -corner.y * scale);
      pen.strokeStyle = "#3b4a61";
      for (const { path } of visible(this.countries)) {
        pen.fill(path, "evenodd");
        pen.stroke(path);
      }
      pen.strokeStyle = "#2dd4bf2b";
      for (const { path } of visible(this.airspace)) pen.stroke(path);
    }
    return tile;
  },
});

export function createChart(element, options = {}) {
  const map = L.map(element, {
    minZoom: 2,
    maxZoom: 15,
    worldCopyJump: true,
    zoomControl: false,
    fadeAnimation: false,
    ...options,
  }).setView([35, -20], 2);
  map.attributionControl.setPrefix("Leaflet");
  L.control.zoom({ position: "bottomright" }).addTo(map);
  const outlines = new Outlines().addTo(map);
  fetch(new URL("countries.json", import.meta.url))
    .then((reply) => reply.json())
    .then((countries) => {
      outlines.countries = shapesOf(countries);
      outlines.redraw();
    });

  function showAirspace({ features }) {
    outlines.airspace = features.flatMap(({ geometry }) => shapesOf(geometry));
    outlines.redraw();
  }
  return { map, showAirspace };
}

/** The same meridian, in the copy of the world that is nearest to `lonNearby`. */
export function nearestCopy(lon, lonNearby) {
  return lon + 360 * Math.round((lonNearby - lon) / 360);
}

/** A line through [lon, lat] places that ends near `lonNearby`, and does not jump at 180°. */
export function trackLine(places, lonNearby) {
  const points = places.toReversed().map(([lon, lat]) => {
    lonNearby = nearestCopy(lon, lonNearby);
    return [lat, lonNearby];
  });
  return L.polyline(points, { color: "#f8fafc", weight: 2, opacity: 0.85, interactive: false });
}
