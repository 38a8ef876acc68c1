// The selected flight's card and track.

import { trackLine } from "./chart.js";
import { amount, cityPair, clock, element, joined } from "./elements.js";
import { oneAtATime, read } from "./hub.js";

function facts({ identity, flight_plan, position, progress, times, tmi }) {
  const stamp = (name) => times[name] && `${name.toUpperCase()} ${clock(times[name])}`;
  const delay = tmi.is_exempt ? "exempt" : amount(tmi.delay_minutes, "min delay");
  return {
    Aircraft: joined(identity.aircraft_type, identity.airline_name),
    Phase: progress.is_active ? progress.phase : `${progress.phase}, no longer active`,
    Altitude: amount(position.altitude_ft, "ft"),
    Speed: amount(position.ground_speed_kts, "kt"),
    Airspace: joined(position.current_artcc, position.current_tracon),
    "To go": amount(progress.distance_remaining_nm, "nm"),
    Times: joined(...["out", "off", "on", "in"].map(stamp), !times.in && stamp("eta")),
    Control: tmi.is_controlled && joined(tmi.control_program, stamp("edct"), delay),
    Route: flight_plan.route,
    Remarks: flight_plan.remarks,
  };
}

export function connectDetails(aircraft) {
  const { map } = aircraft;
  const card = document.getElementById("flight");
  let track = null;

  const refresh = oneAtATime(async () => {
    const flight_uid = aircraft.selected;
    if (flight_uid === null) return;
    const [{ data }, { geometry }] = await Promise.all([
      read("flight", { flight_uid, naming: "legacy" }),
      read("track", { flight_uid }),
    ]);
    if (flight_uid !== aircraft.selected) return;
    card.querySelector("h2").textContent = data.identity.callsign;
    card.querySelector("p").textContent = cityPair(data.flight_plan);
    const known = Object.entries(facts(data)).filter(([, value]) => value);
    const rows = known.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
    card.querySelector("dl").replaceChildren(...rows);
    const link = card.querySelector("a");
    if (link) link.href = `${link.dataset.list}${flight_uid}/change/`;
    card.hidden = false;
    track?.remove();
    if (geometry?.type === "LineString") {
      track = trackLine(geometry.coordinates, map.getCenter().lng).addTo(map);
    }
  });

  function select(flight) {
    aircraft.selected = flight?.flight_uid ?? null;
    aircraft.redraw();
    track?.remove();
    card.hidden = true;
    refresh();
  }

  card.querySelector("button").onclick = () => select(null);
  addEventListener("keydown", ({ key }) => key === "Escape" && select(null));
  map.on("click", ({ latlng }) => select(aircraft.flightAt(latlng)));
  map.on("mousemove", ({ latlng, originalEvent }) => {
    if (originalEvent.buttons) return;
    map.getContainer().style.cursor = aircraft.flightAt(latlng) ? "pointer" : "";
  });
  return { select, refresh };
}
