export {
  AuthError,
  InvalidRequestError,
  NotFoundError,
  RateLimitError,
  SwimError,
  TransportError,
} from "./errors.js";
export type * from "./events.js";
export type { components, paths } from "./openapi.js";
export { SwimRestClient, type RestOptions } from "./rest.js";
export type { Flight, Naming } from "./shapes.js";
export { SwimClient, type StreamOptions } from "./stream.js";
export type { Filters } from "./subscription.js";
