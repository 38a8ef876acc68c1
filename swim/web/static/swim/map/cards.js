// What the card says of a flight, an airport or a sector.

import { amount, cityPair, clock, element, joined } from "./elements.js";

const PHASES = {
  PREFLIGHT: "At the gate",
  DEPARTING: "Taxiing out",
  CLIMBING: "Climbing",
  ENROUTE: "En route",
  DESCENDING: "Descending",
  APPROACH: "On approach",
  LANDED: "Taxiing in",
  ARRIVED: "Arrived",
};

const line = (className, ...children) => element("p", { className }, ...children);
const link = (href, text) => element("a", { href }, text);
const isWaiting = ({ progress }) => ["PREFLIGHT", "DEPARTING"].includes(progress.phase);
const frequency = (megahertz) => megahertz?.toFixed(3) ?? "";

function duration(minutes) {
  const whole = Math.round(minutes);
  return minutes != null && `${whole >= 60 ? `${Math.floor(whole / 60)} h ` : ""}${whole % 60} min`;
}

function facts(rows) {
  const known = rows.filter(([, value]) => value);
  return element("dl", {}, ...known.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]));
}

function control({ tmi, times }, reason) {
  const banner = (tone, headline, ...rest) =>
    line(`control ${tone}`, element("b", {}, headline), joined(...rest, tmi.control_element, reason));
  if (tmi.ground_stop_held) {
    return banner("hold", tmi.gs_release ? `Held until ${clock(tmi.gs_release)}` : "Held", "Ground stop");
  }
  const delay = tmi.delay_minutes && amount(tmi.delay_minutes, "min delay");
  return times.edct ? banner("wait", `EDCT ${clock(times.edct)}`, delay, tmi.control_type) : "";
}

function end(code, name, actual, estimate, verbs) {
  const time = actual ? `${verbs[0]} ${clock(actual)}` : estimate && `${verbs[1]} ${clock(estimate)}`;
  const title = name ? link(`/airports/${encodeURIComponent(code)}/`, name) : (code ?? "");
  return element("div", {}, title, line("quiet", time || ""));
}

export function flightCard(flight, { trajectory, reason, admin }) {
  const { identity, flight_plan: plan, position, progress, times, tmi } = flight;
  const stamp = (name) => times[name] && `${name.toUpperCase()} ${clock(times[name])}`;
  const isPrefile = position.latitude == null && progress.phase === "PREFLIGHT";
  const phase = isPrefile ? "Prefiled" : PHASES[progress.phase];
  const next = trajectory.points.slice(1).find(({ name }) => name);
  const gaps = trajectory.unresolved.length && `Not drawn: ${trajectory.unresolved.join(" ")}`;
  const isDirect = trajectory.points.length && trajectory.basis === "great_circle";
  return [
    element("h2", {}, identity.callsign),
    line("quiet", joined(identity.aircraft_type, identity.airline_name)),
    isWaiting(flight) ? control(flight, reason) : "",
    line("pair", cityPair(plan)),
    element(
      "div",
      { className: "ends" },
      end(plan.departure, plan.departure_name, times.off, isWaiting(flight) && times.etd_runway, ["Took off", "Leaves"]),
      end(plan.destination, plan.destination_name, times.on, times.eta_runway, ["Landed", "Lands"]),
    ),
    progress.pct_complete == null ? "" : element("progress", { max: 100, value: progress.pct_complete, ariaLabel: "Progress" }),
    facts([
      ["Status", joined(phase, !progress.is_active && "offline", plan.diverted_to && `diverted to ${plan.diverted_to}`)],
      ["To go", !times.on && joined(amount(progress.distance_remaining_nm, "nm"), duration(progress.time_to_dest_min))],
      ["Altitude", joined(amount(position.altitude_ft, "ft"), plan.cruise_altitude && `filed ${amount(plan.cruise_altitude, "ft")}`)],
      ["Speed", joined(amount(position.ground_speed_kts, "kt"), position.heading != null && `heading ${position.heading}°`)],
      ["Next fix", next && `${next.name} at ${clock(next.time)}`],
      ["Airspace", joined(position.current_artcc, position.current_tracon)],
      ["Times", joined(...["out", "off", "on", "in"].map(stamp))],
      ["Control", tmi.is_controlled && joined(tmi.control_program, tmi.is_exempt && "exempt")],
      ["Reroutes", tmi.reroutes?.map(({ name }) => name).join(", ")],
      ["Measures", tmi.flow_measures?.join(", ")],
      ["Route", plan.route],
      ["", isDirect ? "Drawn direct: the route could not be followed." : gaps],
      ["Remarks", plan.remarks],
    ]),
    element(
      "nav",
      {},
      link(`/status/?q=${encodeURIComponent(identity.callsign)}`, "Pilot's status"),
      admin ? link(`${admin}${flight.flight_uid}/change/`, "Open in the admin") : "",
    ),
  ];
}

const staff = (controllers) => controllers.map((each) => [each.callsign, frequency(each.frequency)]);

export const counts = ({ departing = 0, arriving = 0, on_ground = 0 } = {}) =>
  `${departing} to leave · ${arriving} to land · ${on_ground} on the ground`;

export function airportCard(airport, mark) {
  const use = airport.runways_in_use;
  return [
    element("h2", {}, joined(airport.icao, airport.iata)),
    line("quiet", airport.name),
    line("", counts(mark)),
    ...airport.programs.map((program) =>
      line(
        `control ${program.program_type === "GS" ? "hold" : "wait"}`,
        element("b", {}, `${program.program_type} until ${clock(program.end_time)}`),
        program.reason,
      ),
    ),
    facts([
      ["Landing", use.arrival.join(", ")],
      ["Take-off", use.departure.join(", ")],
      ...staff(airport.controllers),
    ]),
    ...airport.atis.map((atis) =>
      line("atis", element("b", {}, joined(atis.callsign, frequency(atis.frequency), atis.code)), atis.text ?? ""),
    ),
    element("nav", {}, link(`/airports/${encodeURIComponent(airport.icao)}/`, "Arrivals and departures")),
  ];
}

export function sectorCard({ controllers }) {
  const { id, name } = controllers[0].facility;
  return [element("h2", {}, name ?? id), line("quiet", id ?? ""), facts(staff(controllers))];
}

export const missingCard = (name) => [element("h2", {}, name), line("quiet", "It is not on the map now.")];
