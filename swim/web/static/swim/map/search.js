import { choice, cityPair, element } from "./elements.js";
import { flights } from "./traffic.js";

const MAX_RESULTS = 8;

export function connectSearch(aircraft, show) {
  const form = document.getElementById("search");
  const input = form.querySelector("input");
  const results = document.getElementById("results");

  function pick(flight) {
    input.value = "";
    search();
    input.blur();
    show(flight);
  }

  function search() {
    const term = input.value.normalize("NFKC").replace(/\s/g, "").toUpperCase();
    const serves = (airport) => airport && (airport === term || airport.slice(1) === term);
    aircraft.matches = ({ callsign, departure, destination }) =>
      !term || callsign.includes(term) || serves(departure) || serves(destination);
    aircraft.redraw();
    const found = term ? [...flights.values()].filter(aircraft.matches) : [];
    const rank = ({ callsign }) => (callsign.startsWith(term) ? `0${callsign}` : `1${callsign}`);
    found.sort((one, other) => (rank(one) < rank(other) ? -1 : 1));
    const first = found.slice(0, MAX_RESULTS);
    results.hidden = !term;
    results.replaceChildren(
      ...first.map((flight) => choice(() => pick(flight), flight.callsign, cityPair(flight))),
      element("li", { className: "total" }, `${found.length || "None"} on the map`),
    );
  }

  input.oninput = input.onfocus = search;
  form.onsubmit = (event) => {
    event.preventDefault();
    search();
    results.querySelector("button")?.click();
  };
  aircraft.map.on("mousedown dragstart", () => (results.hidden = true));
}
