package org.vatsim.swim;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonDeserializer;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import java.time.Instant;
import java.time.temporal.Temporal;

/** Java's {@code altitudeFt} is the hub's {@code altitude_ft}, and times are ISO 8601. */
final class Json {
  static final Gson GSON =
      new GsonBuilder()
          .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
          .registerTypeHierarchyAdapter(
              Temporal.class,
              (JsonSerializer<Temporal>)
                  (time, type, context) -> new JsonPrimitive(Instant.from(time).toString()))
          .registerTypeAdapter(
              Instant.class,
              (JsonDeserializer<Instant>) (json, type, context) -> Instant.parse(json.getAsString()))
          .create();

  private Json() {}
}
