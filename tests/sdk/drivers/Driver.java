import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Scanner;
import org.vatsim.swim.Filters;
import org.vatsim.swim.SwimException;
import org.vatsim.swim.SwimRestClient;
import org.vatsim.swim.SwimWebSocketClient;

public class Driver {
  static final Gson GSON = new GsonBuilder().serializeNulls().create();
  static final PrintStream OUT = new PrintStream(System.out, true, UTF_8);
  static final String KEY = System.getenv("SWIM_API_KEY");
  static final SwimRestClient REST =
      new SwimRestClient(KEY).maxRetries(Integer.parseInt(System.getenv("RETRIES")));
  static final SwimWebSocketClient STREAM =
      new SwimWebSocketClient(KEY)
          .reconnectInterval(Duration.ofMillis(50), Duration.ofMillis(200))
          .pingInterval(Duration.ofMillis(Long.parseLong(System.getenv("PING_MS"))));

  public static void main(String[] arguments) {
    STREAM.on("subscribed", message -> say("subscribed", message.data().get("channels")));
    STREAM.on("pong", message -> say("pong", null));
    for (String channel : List.of("atc.*", "atis.*", "cdm.*", "tmi.measure")) {
      STREAM.on(channel, message -> say("news", message.data()));
    }
    STREAM.onDeparture(
        e -> say("departed", List.of(e.getCallsign(), e.getDeparture(), e.getArrival())));
    STREAM.onTmiIssued(
        e -> say("issued", List.of(e.getProgramId(), e.getProgramType(), e.getAirport())));
    STREAM.onPositions(
        all ->
            say(
                "positions",
                all.stream().map(each -> List.of(each.getCallsign(), each.getLatitude())).toList()));
    STREAM.onDisconnected(error -> say("disconnected", error.getCode()));
    STREAM.onGap(since -> say("gap", since));

    for (Scanner lines = new Scanner(System.in, UTF_8); lines.hasNextLine(); ) {
      JsonArray line = GSON.fromJson(lines.nextLine(), JsonArray.class);
      try {
        say("reply", obey(line.get(0).getAsString(), line.get(1).getAsJsonObject()));
      } catch (SwimException error) {
        say("reply", describe(error));
      }
    }
  }

  static Object obey(String command, JsonObject argument) {
    return switch (command) {
      case "flights" -> REST.getFlights(argument.asMap());
      case "all_flights" -> REST.streamAllFlights(argument.asMap()).toList();
      case "flight" -> REST.getFlight(argument.asMap());
      case "positions" -> REST.getPositions(argument.asMap());
      case "programs" -> REST.getTmiPrograms(argument.asMap());
      case "controlled" -> REST.getTmiControlled(argument.asMap());
      case "ingest_flights" -> REST.ingestFlights(argument.getAsJsonArray("rows").asList());
      case "ingest_tracks" -> REST.ingestTracks(argument.getAsJsonArray("rows").asList());
      case "last_seq" -> STREAM.getLastSeq();
      default -> {
        steer(command, GSON.fromJson(argument, Request.class));
        yield null;
      }
    };
  }

  record Request(List<String> channels, String[] airports, String[] callsign_prefix, Long since) {}

  static void steer(String command, Request request) {
    switch (command) {
      case "subscribe" -> {
        Filters filters = new Filters();
        if (request.airports != null) filters.airports(request.airports);
        if (request.callsign_prefix != null) filters.callsignPrefix(request.callsign_prefix);
        STREAM.subscribe(request.channels, filters, request.since);
      }
      case "unsubscribe" -> STREAM.unsubscribe(request.channels);
      case "connect" -> {
        STREAM.connect();
        STREAM.finished().whenComplete((none, error) -> say("finished", describe(error)));
      }
      case "close" -> STREAM.close();
      default -> throw new IllegalArgumentException(command);
    }
  }

  static Object describe(Throwable failure) {
    if (!(failure instanceof SwimException error)) return failure == null ? null : failure.toString();
    Map<String, Object> fields = new HashMap<>();
    fields.put("raised", error.getClass().getSimpleName().replace("Exception", ""));
    fields.put("code", error.getCode());
    fields.put("status", error.getStatus() == 0 ? null : error.getStatus());
    fields.put("retry_after", error.getRetryAfter().map(Duration::toSeconds).orElse(null));
    return fields;
  }

  static void say(String kind, Object value) {
    OUT.println(GSON.toJson(Arrays.asList(kind, value)));
  }
}
