package org.vatsim.swim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.stream.Collectors.joining;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.lang.System.Logger.Level;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** Methods take the API's parameter names and return its JSON. Threads may share a client. */
public final class SwimRestClient {
  private static final Duration MAX_WAIT = Duration.ofSeconds(120);

  // Left to itself, the JDK asks a plain-HTTP server to upgrade to HTTP/2.
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final String authorization;
  private final String url;
  private Duration timeout = Duration.ofSeconds(30);
  private int maxRetries = 3;

  /** For the hub at {@code SWIM_URL}, or else on this computer. */
  public SwimRestClient(String apiKey) {
    this(apiKey, null);
  }

  public SwimRestClient(String apiKey, String url) {
    this.authorization = Hub.authorization(apiKey);
    this.url = Hub.apiUrl(url, "http");
  }

  public SwimRestClient timeout(Duration timeout) {
    this.timeout = timeout;
    return this;
  }

  /** How often a 429 or 503 is sent again after its {@code Retry-After}. */
  public SwimRestClient maxRetries(int maxRetries) {
    this.maxRetries = maxRetries;
    return this;
  }

  public JsonObject getFlights(Map<String, ?> query) {
    return get("/flights", query);
  }

  /** Each flight of every page, once, even if the list shifts. Pages are read as needed. */
  public Stream<JsonObject> streamAllFlights(Map<String, ?> query) {
    Map<String, Object> paged = new HashMap<>(query);
    paged.putIfAbsent("per_page", 1000);
    Set<JsonElement> seen = ConcurrentHashMap.newKeySet();
    return Stream.iterate(getFlights(paged), Objects::nonNull, reply -> nextPage(paged, reply))
        .flatMap(reply -> reply.getAsJsonArray("data").asList().stream())
        .map(JsonElement::getAsJsonObject)
        .filter(flight -> seen.add(flight.get("flight_uid")));
  }

  /** By {@code gufi}, {@code flight_uid}, {@code flight_key} or {@code callsign}. */
  public JsonObject getFlight(Map<String, ?> query) {
    return get("/flight", query);
  }

  public JsonObject getPositions(Map<String, ?> query) {
    return get("/positions", query);
  }

  public JsonObject getTmiPrograms(Map<String, ?> query) {
    return get("/tmi/programs", query);
  }

  public JsonObject getTmiControlled(Map<String, ?> query) {
    return get("/tmi/controlled", query);
  }

  /** Rows are maps or records. A bad row throws nothing: it is in {@code error_details}. */
  public JsonObject ingestFlights(Collection<?> flights) {
    return post("/ingest/adl", Map.of("flights", flights));
  }

  public JsonObject ingestTracks(Collection<?> tracks) {
    return post("/ingest/track", Map.of("tracks", tracks));
  }

  /** Any other JSON route, by its path under the API's root. */
  public JsonObject get(String path, Map<String, ?> query) {
    String text =
        query.entrySet().stream()
            .filter(each -> each.getValue() != null)
            .map(each -> encode(each.getKey()) + "=" + encode(each.getValue()))
            .collect(joining("&"));
    return send(request(text.isEmpty() ? path : path + "?" + text).build());
  }

  public JsonObject post(String path, Object body) {
    return send(
        request(path)
            .header("Content-Type", "application/json")
            .POST(BodyPublishers.ofString(Json.GSON.toJson(body)))
            .build());
  }

  private JsonObject nextPage(Map<String, Object> query, JsonObject reply) {
    JsonObject pagination = reply.getAsJsonObject("pagination");
    // An order that changes has no cursor.
    JsonElement cursor = pagination.get("next_cursor") instanceof JsonPrimitive text ? text : null;
    query.put("cursor", cursor);
    query.put("page", cursor == null ? pagination.get("page").getAsInt() + 1 : null);
    return pagination.get("has_more").getAsBoolean() ? getFlights(query) : null;
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(url + path)).header("Authorization", authorization);
  }

  private JsonObject send(HttpRequest request) {
    try {
      for (int retries = 0; ; retries++) {
        try {
          return read(exchange(request));
        } catch (SwimException error) {
          boolean isBusy = error.getStatus() == 429 || error.getStatus() == 503;
          Duration wait = error.getRetryAfter().orElseThrow(() -> error);
          if (!isBusy || wait.compareTo(MAX_WAIT) > 0 || retries >= maxRetries) {
            throw error;
          }
          Thread.sleep(wait.toMillis());
        }
      }
    } catch (InterruptedException error) {
      Thread.currentThread().interrupt();
      throw new SwimException.Transport(error);
    }
  }

  /** A request's own timeout ends at the headers, and would wait for ever on a stalled body. */
  private HttpResponse<String> exchange(HttpRequest request) throws InterruptedException {
    var reply = http.sendAsync(request, BodyHandlers.ofString(UTF_8));
    try {
      return reply.get(timeout.toMillis(), MILLISECONDS);
    } catch (ExecutionException error) {
      throw new SwimException.Transport(error.getCause());
    } catch (TimeoutException error) {
      throw new SwimException.Transport("it does not answer");
    } finally {
      reply.cancel(true);
    }
  }

  private static JsonObject read(HttpResponse<String> response) {
    int status = response.statusCode();
    JsonObject body = parse(response.body());
    if (body != null && status / 100 == 2) {
      response
          .headers()
          .firstValue("X-SWIM-Warning")
          .ifPresent(warning -> Handlers.LOG.log(Level.WARNING, "The hub warns: " + warning));
      return body;
    }
    String code = "UNEXPECTED_REPLY";
    String message = "The reply (HTTP " + status + ") is not the hub's JSON";
    if (body != null
        && body.get("error") instanceof JsonObject error
        && error.has("code")
        && error.has("message")) {
      code = error.get("code").getAsString();
      message = error.get("message").getAsString();
    }
    String wait = response.headers().firstValue("Retry-After").orElse("");
    Duration retryAfter = wait.matches("\\d{1,9}") ? Duration.ofSeconds(Long.parseLong(wait)) : null;
    throw SwimException.ofReply(status, code, message, retryAfter);
  }

  private static JsonObject parse(String text) {
    try {
      return JsonParser.parseString(text) instanceof JsonObject object ? object : null;
    } catch (JsonParseException error) {
      return null;
    }
  }

  private static String encode(Object value) {
    return URLEncoder.encode(queryText(Json.GSON.toJsonTree(value)), UTF_8);
  }

  private static String queryText(JsonElement value) {
    return value.isJsonArray()
        ? value.getAsJsonArray().asList().stream().map(JsonElement::getAsString).collect(joining(","))
        : value.getAsString();
  }
}
