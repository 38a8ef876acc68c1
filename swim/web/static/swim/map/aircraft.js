// The layer of aircraft and their callsigns.

const SILHOUETTE = new Path2D(
  "M0-11l1.5 2.5v5L11 2.5V5L1.5 2.2V7L4.5 9.5V11L0 9.8L-4.5 11V9.5L-1.5 7V2.2L-11 5V2.5L-1.5-3.5v-5z",
);
const HEADINGS = 72;
const ON_GROUND = new Set(["PREFLIGHT", "DEPARTING", "LANDED", "ARRIVED"]);
const GROUND_FROM_ZOOM = 10; // Further out, their airport's count stands for them.
// With more aircraft drawn than this, from zoom 0 up, their callsigns would be clutter.
const MOST_LABELS = [0, 0, 0, 0, 60, 150, 350, 1000];

const sprites = new Map();

/** Copying a turned picture costs far less than filling a turned path. */
function sprite(colour, heading, size) {
  const turn = Math.round((heading * HEADINGS) / 360) % HEADINGS;
  const name = `${colour} ${turn} ${size}`;
  if (!sprites.has(name)) {
    const picture = new OffscreenCanvas(size, size);
    const pen = picture.getContext("2d");
    pen.translate(size / 2, size / 2);
    pen.rotate((turn * 2 * Math.PI) / HEADINGS);
    pen.scale(size / 25, size / 25);
    pen.strokeStyle = "#0b1220";
    pen.lineWidth = 2;
    pen.stroke(SILHOUETTE);
    pen.fillStyle = colour;
    pen.fill(SILHOUETTE);
    sprites.set(name, picture.transferToImageBitmap());
  }
  return sprites.get(name);
}

export class AircraftLayer {
  selected = null;
  colourOf = () => "#fff";
  matches = () => true;
  showsGround = false;
  #drawn = [];

  constructor(scene, flights) {
    Object.assign(this, { scene, flights, map: scene.map });
  }

  paint(scene) {
    const { pen, zoom, ratio } = scene;
    const all = this.showsGround || zoom >= GROUND_FROM_ZOOM;
    this.#drawn = scene
      .place(this.flights.values())
      .filter(({ thing }) => all || !ON_GROUND.has(thing.phase) || this.#isChosen(thing));

    pen.resetTransform(); // Whole device pixels, or each copy would be resampled.
    const stamp = ({ thing, x, y }, colour, size) => {
      const side = Math.round(size * ratio);
      const [left, top] = [Math.round(x * ratio - side / 2), Math.round(y * ratio - side / 2)];
      pen.drawImage(sprite(colour, thing.heading ?? 0, side), left, top);
    };
    const flying = Math.min(6 + 2.5 * zoom, 24);
    const parked = Math.min(Math.max(3 * zoom - 20, 11), 24);
    for (const each of this.#drawn) {
      const flight = each.thing;
      pen.globalAlpha = this.matches(flight) ? 1 : 0.2;
      stamp(each, this.colourOf(flight), ON_GROUND.has(flight.phase) ? parked : flying);
      scene.offer({ flight }, each.x, each.y);
    }
    pen.globalAlpha = 1;
    for (const each of this.#drawn.filter(({ thing }) => this.#isChosen(thing))) {
      stamp(each, "#fff", 30);
      scene.claim(each.x - 9, each.y - 9, 18, 18);
    }
  }

  /** The selected flight's callsign, which comes before all other words. */
  chosenLabel = {
    label: (scene) => {
      for (const { thing, x, y } of this.#drawn) {
        if (this.#isChosen(thing)) scene.write(thing.callsign, x + 18, y, "#fff", { font: "700 12px" });
      }
    },
  };

  label(scene) {
    const named = this.#drawn.filter(({ thing }) => this.matches(thing) && !this.#isChosen(thing));
    if (named.length > (MOST_LABELS[Math.floor(scene.zoom)] ?? MOST_LABELS.at(-1))) return;
    for (const { x, y } of named) scene.claim(x - 4, y - 4, 8, 8);
    for (const { thing, x, y } of named) {
      if (ON_GROUND.has(thing.phase) && scene.zoom < GROUND_FROM_ZOOM + 2) continue;
      scene.write(thing.callsign, x + 14, y, "#cbd5e1");
    }
  }

  #isChosen(flight) {
    return flight.flight_uid === this.selected;
  }
}
