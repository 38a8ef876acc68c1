import { BY_STATUS, SwimError, TransportError } from "./errors.js";
import { apiUrl, cleanKey } from "./hub.js";
import type {
  Body,
  Flight,
  FlightReply,
  FlightsReply,
  Naming,
  Query,
  Reply,
  Value,
} from "./shapes.js";

const MAX_WAIT_SECONDS = 120;

export interface RestOptions<N extends Naming> {
  /** Default: `SWIM_URL`, or else a hub on this computer. */
  url?: string;
  /** The field names of flight records, and so their type. Default: `fixm`. */
  naming?: N;
  timeoutMs?: number;
  /** How often a 429 or 503 is sent again after its `Retry-After`. Default: 3. */
  maxRetries?: number;
}

/** Methods take the API's parameter names and return its JSON. */
export class SwimRestClient<N extends Naming = "fixm"> {
  readonly #key: string;
  readonly #url: string;
  readonly #naming: Naming;
  readonly #timeoutMs: number;
  readonly #maxRetries: number;

  constructor(apiKey: string, options: RestOptions<N> = {}) {
    this.#key = cleanKey(apiKey);
    this.#url = apiUrl(options.url, "http");
    this.#naming = options.naming ?? "fixm";
    this.#timeoutMs = options.timeoutMs ?? 30_000;
    this.#maxRetries = options.maxRetries ?? 3;
  }

  getFlights(query: Query<"/flights"> = {}): Promise<FlightsReply<N>> {
    return this.get("/flights", { ...query, naming: this.#naming });
  }

  /** Each flight of every page, once, even if the list shifts between pages. */
  async *iterAllFlights(query: Query<"/flights"> = {}): AsyncGenerator<Flight<N>> {
    const seen = new Set<number>();
    let place: Query<"/flights"> = {};
    for (;;) {
      const reply = await this.getFlights({ per_page: 1000, ...query, ...place });
      for (const flight of reply.data) {
        if (!seen.has(flight.flight_uid)) yield flight;
        seen.add(flight.flight_uid);
      }
      const { has_more, next_cursor, page } = reply.pagination;
      if (!has_more) return;
      // An order that changes has no cursor.
      place = next_cursor ? { cursor: next_cursor, page: undefined } : { page: page + 1 };
    }
  }

  /** By `gufi`, `flight_uid`, `flight_key` or `callsign`. */
  getFlight(query: Query<"/flight">): Promise<FlightReply<N>> {
    return this.get("/flight", { ...query, naming: this.#naming });
  }

  getPositions(query: Query<"/positions"> = {}): Promise<Reply<"/positions">> {
    return this.get("/positions", query);
  }

  getTmiPrograms(query: Query<"/tmi/programs"> = {}): Promise<Reply<"/tmi/programs">> {
    return this.get("/tmi/programs", query);
  }

  getTmiControlled(query: Query<"/tmi/controlled"> = {}): Promise<Reply<"/tmi/controlled">> {
    return this.get("/tmi/controlled", { ...query, naming: this.#naming });
  }

  /** The flight is named as in `getFlight`. */
  getTrajectory(query: Query<"/flight/trajectory">): Promise<Reply<"/flight/trajectory">> {
    return this.get("/flight/trajectory", query);
  }

  getControllers(query: Query<"/controllers"> = {}): Promise<Reply<"/controllers">> {
    return this.get("/controllers", query);
  }

  getAirport(code: string): Promise<Reply<"/airports/{code}">> {
    return this.get(`/airports/${encodeURIComponent(code)}`);
  }

  getFlowMeasures(query: Query<"/tmi/flow/measures"> = {}): Promise<Reply<"/tmi/flow/measures">> {
    return this.get("/tmi/flow/measures", query);
  }

  getCdmStatus(callsign: string): Promise<Reply<"/cdm/status">> {
    return this.get("/cdm/status", { callsign });
  }

  /** A bad row throws nothing: it is listed in the reply's `error_details`. */
  ingestFlights(flights: Body<"/ingest/adl">["flights"]): Promise<Reply<"/ingest/adl", "post">> {
    return this.post("/ingest/adl", { flights });
  }

  ingestTracks(tracks: Body<"/ingest/track">["tracks"]): Promise<Reply<"/ingest/track", "post">> {
    return this.post("/ingest/track", { tracks });
  }

  ingestCdm(updates: Body<"/ingest/cdm">["updates"]): Promise<Reply<"/ingest/cdm", "post">> {
    return this.post("/ingest/cdm", { updates });
  }

  ingestFlowMeasures(
    measures: Body<"/tmi/flow/ingest">["measures"],
  ): Promise<Reply<"/tmi/flow/ingest", "post">> {
    return this.post("/tmi/flow/ingest", { measures });
  }

  /** Any other JSON route, by its path under the API's root. */
  get<T = unknown>(path: string, query: Record<string, Value> = {}): Promise<T> {
    const url = new URL(this.#url + path);
    for (const [name, value] of Object.entries(query)) {
      if (value == null) continue;
      url.searchParams.set(name, value instanceof Date ? value.toISOString() : String(value));
    }
    return this.#send(url.href);
  }

  post<T = unknown>(path: string, body: object): Promise<T> {
    return this.#send(this.#url + path, JSON.stringify(body));
  }

  async #send<T>(url: string, body?: string): Promise<T> {
    for (let retries = 0; ; retries++) {
      const [response, json] = await this.#exchange(url, body);
      const warning = response.headers.get("X-SWIM-Warning");
      if (warning) console.warn(`The VATSWIM hub warns: ${warning}`);
      if (response.ok && json) return json as T;
      const error = refusal(response, json);
      const wait = [429, 503].includes(response.status) ? error.retryAfter : undefined;
      if (wait === undefined || wait > MAX_WAIT_SECONDS || retries >= this.#maxRetries) throw error;
      await new Promise((resolve) => setTimeout(resolve, wait * 1000));
    }
  }

  async #exchange(url: string, body?: string): Promise<[Response, unknown]> {
    try {
      const response = await fetch(url, {
        method: body ? "POST" : "GET",
        headers: {
          Authorization: `Bearer ${this.#key}`,
          ...(body && { "Content-Type": "application/json" }),
        },
        body,
        // Followed, a redirect would turn a push into a GET.
        redirect: "manual",
        signal: AbortSignal.timeout(this.#timeoutMs),
      });
      return [response, parse(await response.text())];
    } catch (error) {
      throw new TransportError((error as Error).cause ?? error);
    }
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function refusal({ status, headers }: Response, json: unknown): SwimError {
  const detail = (json as { error?: { code?: string; message?: string } } | undefined)?.error;
  const wait = headers.get("Retry-After") ?? "";
  return new (BY_STATUS[status] ?? SwimError)(
    detail?.code ?? "UNEXPECTED_REPLY",
    detail?.message ?? `The reply (HTTP ${status}) is not the hub's JSON`,
    status,
    /^\d+$/.test(wait) ? Number(wait) : undefined,
  );
}
