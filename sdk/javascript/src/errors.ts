export class SwimError extends Error {
  override name = "SwimError";

  /**
   * @param code The hub's, such as `NOT_FOUND`.
   * @param status Undefined outside HTTP.
   * @param retryAfter In seconds.
   */
  constructor(
    readonly code: string,
    message: string,
    readonly status?: number,
    readonly retryAfter?: number,
  ) {
    super(message);
  }
}

/** The key was refused, or may not do this. */
export class AuthError extends SwimError {
  override name = "AuthError";
}

/** A parameter, body, channel or filter was refused. */
export class InvalidRequestError extends SwimError {
  override name = "InvalidRequestError";
}

export class NotFoundError extends SwimError {
  override name = "NotFoundError";
}

/** Too many requests, messages or connections. */
export class RateLimitError extends SwimError {
  override name = "RateLimitError";
}

/** The hub could not be reached, or the connection was lost. */
export class TransportError extends SwimError {
  override name = "TransportError";

  constructor(cause: unknown) {
    super("CONNECTION_FAILED", `No connection to the hub: ${cause}`);
    this.cause = cause;
  }
}

export const BY_STATUS: Record<number, typeof SwimError> = {
  400: InvalidRequestError,
  401: AuthError,
  403: AuthError,
  404: NotFoundError,
  413: InvalidRequestError,
  429: RateLimitError,
};

export const BY_STREAM_CODE: Record<string, typeof SwimError> = {
  AUTH_FAILED: AuthError,
  CONNECTION_LIMIT: RateLimitError,
  RATE_LIMITED: RateLimitError,
  INVALID_CHANNEL: InvalidRequestError,
  INVALID_FILTER: InvalidRequestError,
  INVALID_SUBSCRIBE: InvalidRequestError,
  MESSAGE_TOO_LARGE: InvalidRequestError,
};
