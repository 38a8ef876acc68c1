// The located flights: read whole now and then, and kept current by the stream in between.

import { project } from "./chart.js";
import { read } from "./hub.js";

export const flights = new Map();
// What the stream says during a read may be newer than the reply, so it is applied again.
let duringRead = null;

function place(flight, lat, lon) {
  flights.set(flight.flight_uid, Object.assign(flight, { lat, lon, point: project(lat, lon) }));
}

function apply(change) {
  change();
  duringRead?.push(change);
}

export async function readTraffic() {
  duringRead = [];
  try {
    const { features } = await read("positions");
    flights.clear();
    for (const { properties, geometry } of features) {
      place(properties, geometry.coordinates[1], geometry.coordinates[0]);
    }
    for (const change of duringRead) change();
  } finally {
    duringRead = null;
  }
}

export function move({ positions }) {
  apply(() => {
    for (const row of positions) {
      const { flight_uid, callsign, phase } = row;
      const news = { callsign, phase, heading: row.heading_deg, departure: row.dep, destination: row.arr };
      const flight = flights.get(flight_uid) ?? { flight_uid, tmi_status: "none" };
      place(Object.assign(flight, news), row.latitude, row.longitude);
    }
  });
}

export function remove({ flight_uid }) {
  apply(() => flights.delete(flight_uid));
}
