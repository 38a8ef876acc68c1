// The track on a flight's page in the admin.

import { createChart, nearestCopy, trackLine } from "./chart.js";
import { element } from "./elements.js";
import { read } from "./hub.js";

const given = (id) => JSON.parse(document.getElementById(id).textContent);
const { map, showAirspace } = createChart("track", { scrollWheelZoom: false });
read("airspace").then(showAirspace, console.warn);

const line = trackLine(given("track-places"), 0);
const [last] = line.getLatLngs();
const airports = given("track-airports").map(([icao, lon, lat]) =>
  L.circleMarker([lat, nearestCopy(lon, last.lng)], { radius: 3, color: "#fbbf24" }).bindTooltip(
    element("span", {}, icao),
    { permanent: true, direction: "top", className: "place-label" },
  ),
);
const here = L.circleMarker(last, { radius: 5, color: "#38bdf8", fillOpacity: 1 });
const all = L.featureGroup([line, ...airports, here]).addTo(map);

// The theme keeps the page hidden at first, and a hidden map has no size to fit into.
new ResizeObserver(() => {
  map.invalidateSize().fitBounds(all.getBounds(), { maxZoom: 7, padding: [32, 32], animate: false });
}).observe(map.getContainer());
