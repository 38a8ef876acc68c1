/** The stream's messages, which the OpenAPI document does not describe. */

import type { SwimError } from "./errors.js";
import type { components } from "./openapi.js";
import type { Filters } from "./subscription.js";

export interface FlightEvent {
  callsign: string;
  flight_uid: number;
  gufi: string;
  dep: string | null;
  arr: string | null;
  [field: string]: unknown;
}

export interface LivePosition {
  callsign: string;
  flight_uid: number;
  gufi: string;
  latitude: number;
  longitude: number;
  altitude_ft: number;
  groundspeed_kts: number;
  heading_deg: number;
  vertical_rate_fpm: number;
  current_artcc: string | null;
  dep: string | null;
  arr: string | null;
  phase: string;
}

export interface PositionBatch {
  count: number;
  positions: LivePosition[];
}

export interface TmiEvent {
  program_id: string;
  program_type: string;
  /** Absent for a program on airspace, which has an `element`. */
  airport?: string;
  element?: string;
  start_time: string;
  end_time: string;
  reason?: string;
  [field: string]: unknown;
}

export interface RerouteEvent {
  reroute_id: number;
  name: string;
  action: "ISSUED" | "REVISED" | "CANCELLED";
  status: string;
  start_time: string;
  end_time: string;
  reason: string;
  advisory_number: string;
}

export type MeasureEvent = components["schemas"]["MeasureRecord"] & {
  action: "NOTIFIED" | "STARTED" | "CHANGED" | "EXPIRED" | "WITHDRAWN";
};

export type ControllerEvent = components["schemas"]["ControllerRecord"];
export type AtisEvent = components["schemas"]["AtisRecord"];

/** `message_body` is a line for the pilot. */
export interface CdmEvent extends FlightEvent {
  message_type: "CDM_UPDATE" | "EDCT" | "EDCT_AMENDED" | "EDCT_CANCEL" | "GS_HOLD" | "GS_RELEASE";
  message_body: string;
  time_utc: string;
}

export interface Heartbeat {
  connected_clients: number;
  uptime_seconds: number;
  seq: number;
}

/** What a handler is given, by the name that it was registered under. */
export interface Events {
  "flight.*": FlightEvent | PositionBatch;
  "flight.filed": FlightEvent;
  "flight.created": FlightEvent;
  "flight.updated": FlightEvent;
  "flight.departed": FlightEvent & { off_utc: string };
  "flight.arrived": FlightEvent & { in_utc: string };
  "flight.deleted": FlightEvent;
  "flight.positions": PositionBatch;
  "oooi.*": FlightEvent;
  "oooi.out": FlightEvent;
  "oooi.off": FlightEvent;
  "oooi.on": FlightEvent;
  "oooi.in": FlightEvent;
  /** Reroutes and measures come here too, with other fields: see the handler's `type`. */
  "tmi.*": TmiEvent;
  "tmi.issued": TmiEvent;
  "tmi.modified": TmiEvent;
  "tmi.released": TmiEvent;
  "tmi.reroute": RerouteEvent;
  "tmi.measure": MeasureEvent;
  "atc.*": ControllerEvent;
  "atc.online": ControllerEvent;
  "atc.offline": ControllerEvent;
  "atis.*": AtisEvent;
  "atis.updated": AtisEvent;
  "cdm.*": CdmEvent;
  "cdm.updated": CdmEvent;
  "cdm.edct": CdmEvent;
  "cdm.gs": CdmEvent;
  "system.*": Heartbeat;
  "system.heartbeat": Heartbeat;
  connected: { client_id: string; server_time: string; version: string; seq: number };
  subscribed: { channels: string[]; filters: Filters; seq: number; recovered?: boolean };
  unsubscribed: { channels: string[] };
  pong: { seq: number };
  error: { code: string; message: string };
  /** The connection was lost or refused, and will be tried again. */
  disconnected: { error: SwimError; retryInMs: number };
  /** The hub no longer had the events after `since`: read the state again. */
  gap: { since: number | undefined };
}

export type Channel = Extract<keyof Events, `${string}.${string}`>;
export type Handler<E> = (event: E, timestamp: string, type: string) => unknown;
