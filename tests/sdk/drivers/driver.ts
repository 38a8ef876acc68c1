import { createInterface } from "node:readline";

import { SwimClient, SwimError, SwimRestClient } from "./index.js";

const key = process.env.SWIM_API_KEY!;
const rest = new SwimRestClient(key, { maxRetries: Number(process.env.RETRIES) });
const stream = new SwimClient(key, {
  reconnectIntervalMs: 50,
  maxReconnectIntervalMs: 200,
  pingIntervalMs: Number(process.env.PING_MS),
});

function say(kind: string, value: unknown): void {
  console.log(JSON.stringify([kind, value]));
}

async function outcome(result: unknown): Promise<unknown> {
  try {
    return await result;
  } catch (error) {
    if (!(error instanceof SwimError)) throw error;
    const { name, code, status = null, retryAfter = null } = error;
    return { raised: name.replace("Error", ""), code, status, retry_after: retryAfter };
  }
}

const commands: Record<string, (argument: any) => unknown> = {
  flights: (query) => rest.getFlights(query),
  async all_flights(query) {
    const flights = [];
    for await (const flight of rest.iterAllFlights(query)) flights.push(flight);
    return flights;
  },
  flight: (query) => rest.getFlight(query),
  positions: (query) => rest.getPositions(query),
  programs: (query) => rest.getTmiPrograms(query),
  controlled: (query) => rest.getTmiControlled(query),
  ingest_flights: ({ rows }) => rest.ingestFlights(rows),
  ingest_tracks: ({ rows }) => rest.ingestTracks(rows),
  trajectory: (query) => rest.getTrajectory(query),
  controllers: (query) => rest.getControllers(query),
  airport: ({ code }) => rest.getAirport(code),
  measures: (query) => rest.getFlowMeasures(query),
  cdm_status: ({ callsign }) => rest.getCdmStatus(callsign),
  ingest_cdm: ({ rows }) => rest.ingestCdm(rows),
  ingest_measures: ({ rows }) => rest.ingestFlowMeasures(rows),
  subscribe: ({ channels, since, ...filters }) => stream.subscribe(channels, filters, since),
  unsubscribe: ({ channels }) => stream.unsubscribe(channels),
  async connect() {
    await stream.connect();
    void outcome(stream.finished).then((value) => say("finished", value));
  },
  last_seq: () => stream.lastSeq,
  close: () => stream.close(),
};

stream.on("subscribed", (event) => say("subscribed", event.channels));
stream.on("pong", () => say("pong", null));
stream.on("flight.departed", (e) => say("departed", [e.callsign, e.dep, e.arr]));
stream.on("tmi.issued", (e) => say("issued", [e.program_id, e.program_type, e.airport]));
stream.on("flight.positions", ({ positions }) =>
  say("positions", positions.map((each) => [each.callsign, each.latitude])),
);
for (const channel of ["atc.*", "atis.*", "cdm.*", "tmi.measure"] as const) {
  stream.on(channel, (event) => say("news", event));
}
stream.on("disconnected", (event) => say("disconnected", event.error.code));
stream.on("gap", (event) => say("gap", event.since));

for await (const line of createInterface({ input: process.stdin })) {
  const [command, argument] = JSON.parse(line);
  say("reply", await outcome(commands[command]!(argument)));
}

/** Never called: it compiles only while the generated types say what they should. */
export async function types(legacy: SwimRestClient<"legacy">): Promise<string[]> {
  const [flight] = (await rest.getFlights({ dest_icao: ["KJFK"], tmi_controlled: true })).data;
  await rest.getFlights({ airport: "KJFK", airline: ["DAL"], sort: "-eta", via: "KOK" });
  // @ts-expect-error The default naming has no such field.
  flight!.identity.callsign;
  // @ts-expect-error There is no such parameter.
  await rest.getFlights({ destination: "KJFK" });
  await rest.ingestFlights([{ callsign: "A1", dept_icao: "KLAX", dest_icao: "KJFK" }]);
  await rest.ingestTracks([{ callsign: "A1", latitude: 1, longitude: 2 }]);
  await rest.ingestCdm([{ callsign: "A1", readiness_state: "READY" }]);
  stream.on("atc.online", (event) => event.facility.type.length);
  stream.on("tmi.measure", (event) => event.timeRange.end.length);
  return [
    (await rest.getControllers({ artcc: ["ZNY"] })).data[0]!.facility.type,
    (await rest.getAirport("KJFK")).data.runways_in_use.arrival[0]!,
    (await rest.getFlowMeasures()).data.measures[0]!.ident,
    (await rest.getCdmStatus("A1")).data.callsign,
    (await rest.getTrajectory({ callsign: "A1" })).data.points[0]!.time,
    flight!.identity.aircraft_identification,
    (await legacy.getFlight({ flight_uid: 1 })).data.identity.callsign,
    (await rest.getPositions()).features[0]!.properties.callsign,
    (await rest.getTmiPrograms()).data.ground_stops[0]!.program_id,
    (await rest.getTmiControlled()).data[0]!.callsign,
  ];
}
