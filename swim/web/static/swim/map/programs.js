import { amount, choice, clock, element, joined } from "./elements.js";
import { read } from "./hub.js";

const LISTS = ["ground_stops", "gdp_programs", "afp_programs", "restrictions"];

export const reasons = new Map(); // By program_id.

function summary(program) {
  return [
    joined(
      `${clock(program.start_time)} to ${clock(program.end_time)}`,
      !program.is_active && "scheduled",
      amount(program.program_rate, "an hour"),
      amount(program.miles_in_trail, "nm apart"),
      amount(program.minutes_in_trail, "min apart"),
      amount(program.seconds_between, "s apart"),
    ),
    `${program.affected_flights} controlled, ${program.average_delay_minutes} min average delay`,
    program.reason,
  ];
}

export function connectPrograms(map) {
  const card = document.getElementById("programs");
  const marks = L.layerGroup().addTo(map);
  card.open = innerWidth > 700;

  function entry(program, place) {
    const title = `${program.program_type} ${program.element}`;
    const color = program.program_type === "GS" ? "#f87171" : "#fbbf24";
    const style = { color, weight: 1.5, fillOpacity: 0.12, interactive: false };
    const pointToLayer = (_, at) => L.circleMarker(at, { ...style, radius: 20 });
    const mark = place && L.geoJSON(place, { style, pointToLayer, interactive: false }).addTo(marks);
    const label = { permanent: true, direction: "bottom", offset: [0, 16], className: "place-label" };
    mark?.bindTooltip(element("span", {}, title), label);
    const visit = () => mark && map.fitBounds(mark.getBounds(), { maxZoom: 6 });
    const item = choice(visit, title, ...summary(program));
    item.style.setProperty("--swatch", color);
    return item;
  }

  let shown = "";
  return async () => {
    const [{ data }, places] = await Promise.all([read("programs"), read("program-places")]);
    const programs = LISTS.flatMap((name) => data[name]);
    const state = JSON.stringify([programs, places]);
    if (state === shown) return;
    shown = state;
    for (const { program_id, reason } of programs) reasons.set(program_id, reason);
    marks.clearLayers();
    const entries = programs.map((program) => entry(program, places[program.program_id]));
    card.querySelector("ul").replaceChildren(...entries);
    card.querySelector("summary").textContent = `Live programs (${programs.length})`;
    card.hidden = !programs.length;
  };
}
