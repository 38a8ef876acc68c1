package org.vatsim.swim;

import com.google.gson.JsonObject;
import java.util.Map;

/** An event must match every kind of filter that is set, and any one value of each. */
public final class Filters {
  final JsonObject json = new JsonObject();

  /** At either end of the flight. */
  public Filters airports(String... airports) {
    return with("airports", airports);
  }

  public Filters artccs(String... artccs) {
    return with("artccs", artccs);
  }

  public Filters callsignPrefix(String... prefixes) {
    return with("callsign_prefix", prefixes);
  }

  public Filters bbox(double north, double south, double east, double west) {
    return with("bbox", Map.of("north", north, "south", south, "east", east, "west", west));
  }

  private Filters with(String kind, Object value) {
    json.add(kind, Json.GSON.toJsonTree(value));
    return this;
  }
}
