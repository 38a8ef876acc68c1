import { Connection, socketClass, type Message } from "./connection.js";
import { AuthError, BY_STREAM_CODE, InvalidRequestError, SwimError } from "./errors.js";
import type { Channel, Events, Handler } from "./events.js";
import { apiUrl, cleanKey } from "./hub.js";
import { family, Subscription, type Filters } from "./subscription.js";

const DEFAULTS = {
  reconnect: true,
  reconnectIntervalMs: 5_000,
  maxReconnectIntervalMs: 60_000,
  pingIntervalMs: 30_000,
};

export interface StreamOptions extends Partial<typeof DEFAULTS> {
  /** Default: `SWIM_URL`, or else a hub on this computer. */
  url?: string;
}

/** The event stream. It reconnects by itself, and resumes after the last event it saw. */
export class SwimClient {
  readonly #url: string;
  readonly #options: typeof DEFAULTS;
  readonly #handlers = new Set<[string, Handler<never>]>();
  readonly #subscription = new Subscription();
  #accepted: Promise<void> | undefined;
  #finished = Promise.resolve();
  #closing = new AbortController();
  #connection: Connection | undefined;

  constructor(apiKey: string, options: StreamOptions = {}) {
    // In the query, because a browser cannot give a socket a header.
    this.#url = `${apiUrl(options.url, "ws")}/ws?api_key=${encodeURIComponent(cleanKey(apiKey))}`;
    const given = Object.entries(options).filter(([, value]) => value !== undefined);
    this.#options = { ...DEFAULTS, ...Object.fromEntries(given) };
  }

  /** Store it, and give it to `subscribe` as `since` to resume in another process. */
  get lastSeq(): number | undefined {
    return this.#subscription.lastSeq;
  }

  /** Resolves after `close`. Rejects when the key or a subscription is refused. */
  get finished(): Promise<void> {
    return this.#finished;
  }

  /** Returns a function that removes the handler. */
  on<T extends keyof Events>(type: T, handler: Handler<Events[T]>): () => void {
    const entry: [string, Handler<never>] = [type, handler];
    this.#handlers.add(entry);
    return () => void this.#handlers.delete(entry);
  }

  /** Channels add up. A filter applies to all of them, and replaces the last of its kind. */
  subscribe(channels: readonly Channel[], filters: Filters = {}, since?: number): void {
    const request = this.#subscription.add(channels, filters, since);
    this.#connection?.send(request);
  }

  /** With no channels, from all. */
  unsubscribe(channels: readonly Channel[] = []): void {
    const request = this.#subscription.remove(channels);
    this.#connection?.send(request);
  }

  /** Starts the stream, and resolves when the hub has accepted the key. */
  connect(): Promise<void> {
    return (this.#accepted ??= new Promise((resolve, reject) => {
      const { signal } = (this.#closing = new AbortController());
      let wasAccepted = false;
      this.#finished = this.#stayConnected(signal, () => {
        wasAccepted = true;
        resolve();
      });
      this.#finished.then(resolve, (error) => {
        if (!signal.aborted) this.close();
        if (wasAccepted) console.error("The VATSWIM stream has ended:", error);
        reject(error);
      });
    }));
  }

  close(): void {
    this.#accepted = this.#connection = undefined;
    this.#closing.abort();
  }

  async #stayConnected(closing: AbortSignal, onAccepted: () => void): Promise<void> {
    const { reconnect, reconnectIntervalMs, maxReconnectIntervalMs } = this.#options;
    const Socket = await socketClass();
    let delay = reconnectIntervalMs;
    while (!closing.aborted) {
      try {
        await this.#listen(new Socket(this.#url), closing, () => {
          delay = reconnectIntervalMs;
          onAccepted();
        });
      } catch (error) {
        const isRefusal = error instanceof AuthError || error instanceof InvalidRequestError;
        if (isRefusal || !reconnect || !(error instanceof SwimError)) throw error;
        // Spread out, so that a hub that restarts is not met by all its clients at once.
        const retryInMs = Math.min(delay, maxReconnectIntervalMs) * (0.5 + Math.random() / 2);
        delay *= 2;
        this.#notify({ type: "disconnected", data: { error, retryInMs } });
        await pause(retryInMs, closing);
      }
    }
  }

  async #listen(socket: WebSocket, closing: AbortSignal, onAccepted: () => void): Promise<void> {
    const connection = new Connection(socket, this.#options.pingIntervalMs, (message) => {
      if (message.type === "connected") onAccepted();
      this.#handle(connection, message);
    });
    const end = () => connection.end();
    closing.addEventListener("abort", end);
    try {
      await connection.ended;
    } finally {
      closing.removeEventListener("abort", end);
      if (this.#connection === connection) this.#connection = undefined;
    }
  }

  #handle(connection: Connection, message: Message): void {
    const { type, data } = message;
    const since = this.lastSeq;
    if (type === "connected") {
      this.#connection = connection;
      const request = this.#subscription.restore(data.seq);
      if (request) connection.send(request);
    } else {
      this.#subscription.advance(message);
    }
    if (data?.recovered === false) this.#notify({ type: "gap", data: { since } });
    this.#notify(message);
    if (type === "error") {
      connection.end(new (BY_STREAM_CODE[data.code] ?? SwimError)(data.code, data.message));
    }
  }

  /** One handler's failure stops neither the others nor the stream. */
  #notify({ type, data, timestamp = new Date().toISOString() }: Message): void {
    const names = [type, family(type)];
    for (const [name, handler] of [...this.#handlers]) {
      if (!names.includes(name)) continue;
      (async () => handler(data as never, timestamp, type))().catch((error) =>
        console.error(`A handler of ${type} failed:`, error),
      );
    }
  }
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(done, signal.aborted ? 0 : ms);
    function done() {
      clearTimeout(timer);
      signal.removeEventListener("abort", done);
      resolve();
    }
    signal.addEventListener("abort", done);
  });
}
