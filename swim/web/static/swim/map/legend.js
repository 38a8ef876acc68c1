import { element } from "./elements.js";
import { opened, remember } from "./link.js";

// Each entry is a name, a colour and the values that it stands for. The last takes the rest.
const SCHEMES = {
  phase: {
    property: "phase",
    entries: [
      ["Climbing", "#4ade80", "CLIMBING"],
      ["En route", "#38bdf8", "ENROUTE"],
      ["Descending", "#c4b5fd", "DESCENDING"],
      ["Approach", "#f472b6", "APPROACH"],
      ["Taxiing", "#fde047", "DEPARTING", "LANDED"],
      ["Parked", "#94a3b8"],
    ],
  },
  control: {
    property: "tmi_status",
    entries: [
      ["Ground stop", "#f87171", "ground_stop", "gs"],
      ["Delay program", "#fbbf24", "gdp"],
      ["Airspace flow", "#c4b5fd", "afp"],
      ["In-trail", "#4ade80", "mit", "minit", "mdi"],
      ["Not controlled", "#64748b"],
    ],
  },
};

export function connectLegend(aircraft) {
  const select = document.querySelector("#legend select");
  select.onchange = () => {
    const { property, entries } = SCHEMES[select.value];
    const colours = new Map(
      entries.flatMap(([, colour, ...values]) => values.map((value) => [value, colour])),
    );
    const [, otherwise] = entries.at(-1);
    aircraft.colourOf = (flight) => colours.get(flight[property]) ?? otherwise;
    aircraft.showsGround = select.value === "control"; // Programs hold flights on the ground.
    aircraft.scene.redraw();
    remember({ colour: select.selectedIndex && select.value });
    const items = entries.map(([name, colour]) => {
      const item = element("li", {}, name);
      item.style.setProperty("--swatch", colour);
      return item;
    });
    document.querySelector("#legend ul").replaceChildren(...items);
  };
  if (Object.hasOwn(SCHEMES, opened.get("colour"))) select.value = opened.get("colour");
  select.onchange();
}
