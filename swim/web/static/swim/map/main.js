import { AircraftLayer } from "./aircraft.js";
import { AirportLayer } from "./airports.js";
import { AirspaceLayer } from "./airspace.js";
import { createChart } from "./chart.js";
import { connectDetails } from "./details.js";
import { listen, oneAtATime, read } from "./hub.js";
import { connectLegend } from "./legend.js";
import { followPlace, opened, rememberPlace } from "./link.js";
import { connectPrograms } from "./programs.js";
import { RouteLayer } from "./route.js";
import { Scene } from "./scene.js";
import { connectSearch } from "./search.js";
import { flights, move, readTraffic, remove } from "./traffic.js";
import { checkHealth, showStream } from "./warning.js";

const HEALTH_MS = 5000;
const PROGRAMS_MS = 15_000;
const AIRPORTS_MS = 30_000;
// The stream tells of moves alone. A late filer's control, for one, comes with a whole read.
const TRAFFIC_MS = 60_000;

const { map, showAirspace } = createChart("map");
export const scene = new Scene(map);
export const aircraft = new AircraftLayer(scene, flights);
export const airports = new AirportLayer(scene);
export const airspace = new AirspaceLayer(scene);
export const route = new RouteLayer();
// Words come in another order than shapes: a fix gives way to an airport, and a callsign to both.
const routeLine = { paint: (on) => route.paint(on) };
const fixNames = { label: (on) => route.label(on) };
scene.layers = [airspace, airports.ground, routeLine, aircraft, fixNames, airports, aircraft.chosenLabel];

const details = connectDetails({ scene, aircraft, airports, route });
connectLegend(aircraft);
connectSearch(map, (what) => details.select(what, true));
new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
document.fonts.ready.then(() => scene.redraw());

const hasPlace = followPlace(map);
let isAimed = hasPlace;
map.once("dragstart zoomstart", () => (isAimed = true));
map.on("moveend", () => isAimed && rememberPlace(map));

async function followLink() {
  const [callsign, icao] = [opened.get("flight")?.toUpperCase(), opened.get("airport")];
  if (callsign) {
    const found = await read("search", { q: callsign });
    const flight = found.flights.find((each) => each.callsign === callsign);
    details.select(flight ? { flight } : { missing: callsign }, !hasPlace);
  } else if (icao) {
    details.select({ airport: { icao } }, !hasPlace);
  }
}
followLink().catch(console.warn);

function showTraffic() {
  document.getElementById("count").textContent = `${flights.size.toLocaleString("en")} aircraft`;
  if (!isAimed && flights.size) {
    isAimed = true;
    const places = [...flights.values()].map(({ lat, lon }) => [lat, lon]);
    map.fitBounds(places, { maxZoom: 6, padding: [10, 10], animate: false });
  }
  scene.redraw();
}

// On a first start, the hub may still be downloading the airspace.
let hasAirspace = false;
const refreshAirspace = oneAtATime(async () => {
  if (hasAirspace) return;
  const outlines = await read("airspace");
  hasAirspace = outlines.features.length > 0;
  if (hasAirspace) showAirspace(outlines);
  airspace.name(outlines);
  scene.redraw();
});
const refreshHealth = oneAtATime(checkHealth);
const refreshPrograms = oneAtATime(connectPrograms(map));
const refreshTraffic = oneAtATime(() => readTraffic().then(showTraffic));

function refreshAll() {
  for (const refresh of [refreshTraffic, refreshPrograms, airports.refresh, details.refresh]) refresh();
}

function refreshStaff() {
  for (const refresh of [airspace.refresh, airports.refresh, details.refresh]) refresh();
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
repeat(airports.refresh, AIRPORTS_MS);
repeat(airspace.refresh, TRAFFIC_MS);
repeat(details.refresh, AIRPORTS_MS); // A flight that waits does not move, but its EDCT may.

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
  "atc.online": refreshStaff,
  "atc.offline": refreshStaff,
};
const channels = ["flight.positions", "flight.deleted", "tmi.*", "atc.online", "atc.offline"];
listen(channels, handlers, () => showStream(false));
