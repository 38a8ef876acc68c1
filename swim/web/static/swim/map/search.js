import { choice, cityPair, element, joined } from "./elements.js";
import { oneAtATime, read } from "./hub.js";

const PAUSE_MS = 150;

export function connectSearch(map, show) {
  const form = document.getElementById("search");
  const input = form.querySelector("input");
  const results = document.getElementById("results");
  let timer = 0;
  let takesFirst = false;

  function pick(what) {
    input.value = "";
    results.hidden = true;
    input.blur();
    show(what);
  }

  const search = oneAtATime(async () => {
    const q = input.value.trim();
    const found = q && (await read("search", { q }));
    if (q !== input.value.trim()) return;
    results.hidden = !q;
    if (!q) return;
    const flights = found.flights.map((flight) =>
      choice(() => pick({ flight }), flight.callsign, joined(cityPair(flight), flight.is_prefile && "prefiled")),
    );
    const airports = found.airports.map((airport) => choice(() => pick({ airport }), airport.icao, airport.name));
    const all = found.flights_first ? [...flights, ...airports] : [...airports, ...flights];
    results.replaceChildren(...all);
    if (!all.length) results.append(element("li", { className: "total" }, "No flight or airport matches"));
    if (takesFirst) results.querySelector("button")?.click();
    takesFirst = false;
  });

  input.oninput = input.onfocus = () => {
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE_MS);
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    takesFirst = Boolean(input.value.trim());
    search();
  };
  form.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const stops = [...form.querySelectorAll("input, button")];
    stops[stops.indexOf(document.activeElement) + step]?.focus();
  };
  map.on("mousedown dragstart", () => (results.hidden = true));
}
