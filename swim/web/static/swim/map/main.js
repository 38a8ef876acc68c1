import { AircraftLayer } from "./aircraft.js";
import { createChart, nearestCopy } from "./chart.js";
import { connectDetails } from "./details.js";
import { listen, oneAtATime, read } from "./hub.js";
import { connectLegend } from "./legend.js";
import { connectPrograms } from "./programs.js";
import { connectSearch } from "./search.js";
import { flights, move, readTraffic, remove } from "./traffic.js";
import { checkHealth, showStream } from "./warning.js";

const HEALTH_MS = 5000;
const PROGRAMS_MS = 15_000;
// The stream tells of moves alone. A late filer's control, for one, comes with a whole read.
const TRAFFIC_MS = 60_000;

const { map, showAirspace } = createChart("map");
export const aircraft = new AircraftLayer(map, flights);
const details = connectDetails(aircraft);
connectLegend(aircraft);
connectSearch(aircraft, (flight) => {
  const lon = nearestCopy(flight.lon, map.getCenter().lng);
  map.setView([flight.lat, lon], Math.max(map.getZoom(), 5), { animate: false });
  // On a phone the card covers the lower half.
  if (innerWidth <= 700) map.panBy([0, map.getSize().y / 4], { animate: false });
  details.select(flight);
});
new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());

let isAimed = false;
map.once("dragstart zoomstart", () => (isAimed = true));

function showTraffic() {
  document.getElementById("count").textContent = `${flights.size.toLocaleString("en")} aircraft`;
  if (!isAimed && flights.size) {
    isAimed = true;
    const places = [...flights.values()].map(({ lat, lon }) => [lat, lon]);
    map.fitBounds(places, { maxZoom: 6, padding: [10, 10], animate: false });
  }
  aircraft.redraw();
}

// On a first start, the hub may still be downloading the airspace.
let hasAirspace = false;
const refreshAirspace = oneAtATime(async () => {
  if (hasAirspace) return;
  const outlines = await read("airspace");
  hasAirspace = outlines.features.length > 0;
  if (hasAirspace) showAirspace(outlines);
});
const refreshHealth = oneAtATime(checkHealth);
const refreshPrograms = oneAtATime(connectPrograms(map));
const refreshTraffic = oneAtATime(() => readTraffic().then(showTraffic));

function refreshAll() {
  for (const refresh of [refreshTraffic, refreshPrograms, details.refresh]) refresh();
}

function repeat(refresh, milliseconds) {
  const ifSeen = () => document.hidden || refresh();
  setInterval(ifSeen, milliseconds);
  document.addEventListener("visibilitychange", ifSeen);
  refresh();
}

repeat(refreshHealth, HEALTH_MS);
repeat(refreshPrograms, PROGRAMS_MS);
repeat(refreshAirspace, PROGRAMS_MS);
repeat(refreshTraffic, TRAFFIC_MS);

const isSelected = ({ flight_uid }) => flight_uid === aircraft.selected;
const handlers = {
  subscribed() {
    showStream(true);
    refreshAll(); // For whatever happened while no socket was open.
  },
  "flight.positions"(batch) {
    move(batch);
    showTraffic();
    if (batch.positions.some(isSelected)) details.refresh();
  },
  "flight.deleted"(flight) {
    remove(flight);
    showTraffic();
    if (isSelected(flight)) details.refresh();
  },
  "tmi.issued": refreshAll,
  "tmi.modified": refreshAll,
  "tmi.released": refreshAll,
};
listen(["flight.positions", "flight.deleted", "tmi.*"], handlers, () => showStream(false));
