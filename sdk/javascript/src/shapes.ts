/** Short names for parts of openapi.ts, which `npm run types` generates from the hub's code. */

import type { components, paths } from "./openapi.js";

type Schemas = components["schemas"];
type Records = {
  fixm: Schemas["FlightFixm"];
  legacy: Schemas["FlightLegacy"];
  camel: Schemas["FlightCamel"];
  both: Schemas["FlightBoth"];
};
type Route = keyof paths extends infer Path
  ? Path extends `/api/swim/v1${infer Rest}`
    ? Rest
    : never
  : never;
type Operation<R extends Route, Method extends "get" | "post"> = paths[`/api/swim/v1${R}`][Method];
type Json<T> = { content: { "application/json": T } };

/** An array is sent as a comma list, and a date in ISO 8601. */
export type Value = string | number | boolean | Date | readonly (string | number)[] | undefined;
export type Naming = keyof Records;
export type Flight<N extends Naming = "fixm"> = Records[N];

export type Query<R extends Route> =
  Operation<R, "get"> extends { parameters: { query?: infer Q } }
    ? { [K in keyof Q as Exclude<K, "format" | "naming">]: string extends Q[K] ? Value : Q[K] }
    : never;

export type Reply<R extends Route, Method extends "get" | "post" = "get"> =
  Operation<R, Method> extends { responses: { 200: Json<infer T> } } ? T : never;

export type Body<R extends Route> =
  Operation<R, "post"> extends { requestBody?: Json<infer T> } ? T : never;

export type FlightsReply<N extends Naming> = Omit<Reply<"/flights">, "data"> & {
  data: Flight<N>[];
};

export type FlightReply<N extends Naming> = Omit<Reply<"/flight">, "data"> & {
  data: Flight<N> & Pick<Reply<"/flight">["data"], "provenance">;
};
