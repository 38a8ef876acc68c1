package org.vatsim.swim;

import com.google.gson.JsonObject;
import java.time.Instant;

/** A message of the stream. Only events that can be resumed have a {@code seq}. */
public record Message(String type, Long seq, Instant timestamp, JsonObject data) {
  public <T> T dataAs(Class<T> shape) {
    return Json.GSON.fromJson(data, shape);
  }
}
