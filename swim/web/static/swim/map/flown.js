// The track on a flight's page in the admin.

import { createChart, trackLine } from "./chart.js";

const places = JSON.parse(document.getElementById("track-places").textContent);
const { map } = createChart("track", { scrollWheelZoom: false });
const line = trackLine(places, 0).addTo(map);
L.circleMarker(line.getLatLngs()[0], { radius: 5, color: "#38bdf8", fillOpacity: 1 }).addTo(map);
// The theme keeps the page hidden at first, and a hidden map has no size to fit into.
new ResizeObserver(() => {
  map.invalidateSize().fitBounds(line.getBounds(), { maxZoom: 6, padding: [24, 24], animate: false });
}).observe(map.getContainer());
