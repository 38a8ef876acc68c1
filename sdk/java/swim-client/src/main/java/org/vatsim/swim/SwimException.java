package org.vatsim.swim;

import java.time.Duration;
import java.util.Optional;

/** Any failure that the clients report. The nested classes are those worth telling apart. */
@SuppressWarnings("serial")
public class SwimException extends RuntimeException {
  private final String code;
  private int status;
  private Duration retryAfter;

  SwimException(String code, String message) {
    super(code + ": " + message);
    this.code = code;
  }

  /** The hub's code, such as {@code NOT_FOUND}. */
  public String getCode() {
    return code;
  }

  /** The HTTP status, or 0 outside HTTP. */
  public int getStatus() {
    return status;
  }

  public Optional<Duration> getRetryAfter() {
    return Optional.ofNullable(retryAfter);
  }

  static SwimException ofReply(int status, String code, String message, Duration retryAfter) {
    SwimException error =
        switch (status) {
          case 400, 413 -> new InvalidRequest(code, message);
          case 401, 403 -> new Auth(code, message);
          case 404 -> new NotFound(code, message);
          case 429 -> new RateLimit(code, message);
          default -> new SwimException(code, message);
        };
    error.status = status;
    error.retryAfter = retryAfter;
    return error;
  }

  static SwimException ofStream(String code, String message) {
    return switch (code) {
      case "AUTH_FAILED" -> new Auth(code, message);
      case "CONNECTION_LIMIT", "RATE_LIMITED" -> new RateLimit(code, message);
      case "INVALID_CHANNEL", "INVALID_FILTER", "INVALID_SUBSCRIBE", "MESSAGE_TOO_LARGE" ->
          new InvalidRequest(code, message);
      default -> new SwimException(code, message);
    };
  }

  /** The key was refused, or may not do this. */
  public static final class Auth extends SwimException {
    Auth(String code, String message) {
      super(code, message);
    }
  }

  /** A parameter, body, channel or filter was refused. */
  public static final class InvalidRequest extends SwimException {
    InvalidRequest(String code, String message) {
      super(code, message);
    }
  }

  /** There is no such flight or route. */
  public static final class NotFound extends SwimException {
    NotFound(String code, String message) {
      super(code, message);
    }
  }

  /** Too many requests, messages or connections. */
  public static final class RateLimit extends SwimException {
    RateLimit(String code, String message) {
      super(code, message);
    }
  }

  /** The hub could not be reached, or the connection was lost. */
  public static final class Transport extends SwimException {
    Transport(String reason) {
      super("CONNECTION_FAILED", "No connection to the hub: " + reason);
    }

    Transport(Throwable cause) {
      this(cause.toString());
      initCause(cause);
    }
  }
}
