import type { Message } from "./connection.js";

export interface Filters {
  airports?: readonly string[];
  artccs?: readonly string[];
  callsign_prefix?: readonly string[];
  bbox?: { north: number; south: number; east: number; west: number };
}

export function family(type: string): string {
  return `${type.split(".")[0]}.*`;
}

/** What the hub must be told again after a reconnect. Changes return the request to send. */
export class Subscription {
  lastSeq: number | undefined;
  #channels: string[] = [];
  #filters: Filters = {};
  #isResuming = false;

  add(names: readonly string[], filters: Filters, since: number | undefined): object {
    const given = Object.entries(filters).filter(([, value]) => value !== undefined);
    this.#channels = [...new Set([...this.#channels, ...names])];
    this.#filters = { ...this.#filters, ...Object.fromEntries(given) };
    if (since != null) {
      this.lastSeq = since;
      this.#isResuming = true;
    }
    return { action: "subscribe", channels: this.#channels, filters: this.#filters, since };
  }

  remove(names: readonly string[]): object {
    const kept = this.#channels.filter(
      (each) => names.length && !names.includes(each) && !names.includes(family(each)),
    );
    const part = names.find((name) => kept.includes(family(name)));
    if (part) throw new TypeError(`${part} is part of ${family(part)}: unsubscribe from that`);
    this.#channels = kept;
    if (!kept.length) this.#filters = {};
    return { action: "unsubscribe", channels: names };
  }

  /** `seq` is the hub's newest event, where a first connection starts. */
  restore(seq: number): object | undefined {
    this.lastSeq ??= seq;
    return this.#channels.length ? this.add([], {}, this.lastSeq) : undefined;
  }

  /**
   * Pongs and heartbeats tell the place too, so a quiet channel does not fall behind.
   * Until the hub has answered `since`, they speak of the present, not of what is owed.
   */
  advance({ seq, data }: Message): void {
    if (data?.recovered !== undefined) this.#isResuming = false;
    if (!this.#isResuming) this.lastSeq = seq ?? data?.seq ?? this.lastSeq;
  }
}
