import { TransportError } from "./errors.js";

export interface Message {
  type: string;
  seq?: number;
  timestamp?: string;
  data?: any;
}

/** Node before 22 has no WebSocket of its own. */
export async function socketClass(): Promise<typeof WebSocket> {
  return globalThis.WebSocket ?? (await import("ws")).default;
}

/** One socket, which pings when the hub is silent and gives up when it stays so. */
export class Connection {
  /** Rejects with the reason, unless `end` was called with none. */
  readonly ended: Promise<void>;
  readonly #socket: WebSocket;
  readonly #pingIntervalMs: number;
  #settle!: (error?: unknown) => void;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(socket: WebSocket, pingIntervalMs: number, handle: (message: Message) => void) {
    this.#socket = socket;
    this.#pingIntervalMs = pingIntervalMs;
    this.ended = new Promise((resolve, reject) => {
      this.#settle = (error) => (error ? reject(error) : resolve());
    });
    socket.onerror = (event) => this.#lose((event as ErrorEvent).message || "the socket failed");
    socket.onclose = ({ code }) => this.#lose(`closed with code ${code}`);
    socket.onmessage = ({ data }) => {
      this.#watch();
      try {
        handle(JSON.parse(data));
      } catch (error) {
        this.#lose(error);
      }
    };
    this.#watch();
  }

  send(request: object): void {
    if (this.#socket.readyState === this.#socket.OPEN) this.#socket.send(JSON.stringify(request));
  }

  end(error?: Error): void {
    clearTimeout(this.#timer);
    this.#socket.onmessage = null;
    this.#socket.close();
    this.#settle(error);
  }

  #lose(cause: unknown): void {
    this.end(new TransportError(cause));
  }

  #watch(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.send({ action: "ping" });
      this.#timer = setTimeout(() => this.#lose("it does not answer"), this.#pingIntervalMs);
    }, this.#pingIntervalMs);
  }
}
