// What is selected: its card, its marks on the map, and its part of the page's link.

import { airportCard, counts, flightCard, missingCard, sectorCard } from "./cards.js";
import { nearestCopy } from "./chart.js";
import { element, joined } from "./elements.js";
import { oneAtATime, read } from "./hub.js";
import { remember } from "./link.js";
import { reasons } from "./programs.js";

const AIRPORT_ZOOM = 13;

export function connectDetails({ scene, aircraft, airports, route }) {
  const { map } = scene;
  const card = document.getElementById("flight");
  const share = card.querySelector(".share");
  let chosen = null;
  let isToBeAimed = false;

  function show(children, places, maxZoom) {
    card.querySelector("div").replaceChildren(...children);
    card.hidden = false;
    if (isToBeAimed && places?.length) {
      const bounds = L.latLngBounds(places);
      const shift = nearestCopy(bounds.getCenter().lng, map.getCenter().lng) - bounds.getCenter().lng;
      // The card covers the lower half on a phone, and otherwise the right-hand side.
      const covered = innerWidth <= 700 ? [40, card.offsetHeight + 30] : [card.offsetWidth + 70, 100];
      const options = { maxZoom, paddingTopLeft: [50, 50], paddingBottomRight: covered, animate: false };
      map.fitBounds(places.map(([lat, lon]) => [lat, lon + shift]), options);
    }
    isToBeAimed = false;
    scene.redraw();
  }

  async function showFlight(wanted) {
    const { flight_uid } = wanted.flight;
    const [{ data }, { geometry }, { data: trajectory }] = await Promise.all([
      read("flight", { flight_uid, naming: "legacy" }),
      read("track", { flight_uid }),
      read("trajectory", { flight_uid }),
    ]);
    if (wanted !== chosen) return;
    const track = geometry?.type === "Point" ? [geometry.coordinates] : geometry?.coordinates;
    route.show(track, trajectory.points);
    airports.featured = [data.flight_plan.departure, data.flight_plan.destination];
    const beside = { trajectory, reason: reasons.get(data.tmi.control_program), admin: card.dataset.admin };
    show(flightCard(data, beside), [...route.flown, ...route.ahead], 9);
  }

  async function showAirport(wanted) {
    const [airport] = await Promise.all([read("airport", { q: wanted.airport.icao }), airports.loaded]);
    if (wanted !== chosen) return;
    if (!airport) return show(missingCard(wanted.airport.icao));
    const { icao } = airport;
    airports.featured = [icao];
    aircraft.matches = (flight) => scene.zoom > 9 || [flight.departure, flight.destination].includes(icao);
    show(airportCard(airport, airports.find(icao)), [[airport.latitude, airport.longitude]], AIRPORT_ZOOM);
  }

  const refresh = oneAtATime(async () => {
    if (chosen?.flight) await showFlight(chosen);
    else if (chosen?.airport) await showAirport(chosen);
  });

  /** `what` is {flight}, {airport}, {sector}, {missing} or null. `aim` moves the map to it. */
  function select(what, aim = false) {
    [chosen, isToBeAimed] = [what, aim];
    Object.assign(aircraft, { selected: what?.flight?.flight_uid ?? null, matches: () => true });
    airports.featured = [];
    route.show();
    scene.redraw();
    card.hidden = true;
    share.textContent = "Copy link to this view";
    remember({ flight: what?.flight?.callsign, airport: what?.airport?.icao });
    if (what?.sector) show(sectorCard(what.sector));
    if (what?.missing) show(missingCard(what.missing));
    refresh();
  }

  card.querySelector(".close").onclick = () => select(null);
  share.onclick = async () => {
    try {
      await navigator.clipboard.writeText(location.href);
      share.textContent = "Copied";
    } catch {
      share.textContent = "Copy it from the address bar"; // No clipboard without HTTPS.
    }
  };
  addEventListener("keydown", ({ key }) => key === "Escape" && select(null));
  map.on("click", ({ latlng }) => select(scene.targetAt(latlng)));
  connectHints(scene);
  return { select, refresh };
}

function connectHints(scene) {
  const { map } = scene;
  const hint = L.tooltip({ direction: "top", offset: [0, -12], className: "place-label" });
  map.on("mouseout movestart", () => hint.close());
  map.on("mousemove", ({ latlng, originalEvent }) => {
    if (originalEvent.buttons) return;
    const { flight, airport, sector } = scene.targetAt(latlng) ?? {};
    map.getContainer().style.cursor = flight || airport || sector ? "pointer" : "";
    if (!flight && !airport) return hint.close();
    const text = flight
      ? joined(flight.callsign, flight.aircraft, flight.destination && `to ${flight.destination}`)
      : joined(airport.name, counts(airport));
    hint.setLatLng(latlng).setContent(element("span", {}, text)).openOn(map);
  });
}
