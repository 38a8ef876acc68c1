package org.vatsim.swim;

import com.google.gson.JsonObject;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the hub must be told again after a reconnect, and the connection to tell of changes. */
final class Subscription {
  private final Set<String> channels = new LinkedHashSet<>();
  private final JsonObject filters = new JsonObject();
  private Connection connection;
  private Long lastSeq;
  private boolean isResuming;

  static String family(String type) {
    return type.split("\\.", 2)[0] + ".*";
  }

  synchronized Long lastSeq() {
    return lastSeq;
  }

  synchronized void add(Collection<String> names, Filters more, Long since) {
    channels.addAll(names);
    filters.asMap().putAll(more.json.asMap());
    Map<String, Object> request =
        new HashMap<>(Map.of("action", "subscribe", "channels", channels, "filters", filters));
    if (since != null) {
      request.put("since", since);
      lastSeq = since;
      isResuming = true;
    }
    send(request);
  }

  synchronized void remove(Collection<String> names) {
    for (String name : names) {
      if (channels.contains(family(name)) && !names.contains(family(name))) {
        throw new IllegalArgumentException(
            name + " is part of " + family(name) + ": unsubscribe from that");
      }
    }
    channels.removeIf(
        each -> names.isEmpty() || names.contains(each) || names.contains(family(each)));
    if (channels.isEmpty()) {
      filters.asMap().clear();
    }
    send(Map.of("action", "unsubscribe", "channels", names));
  }

  /** {@code seq} is the hub's newest event, where a first connection starts. */
  synchronized void restore(Connection accepted, long seq) {
    connection = accepted;
    if (lastSeq == null) {
      lastSeq = seq;
    }
    if (!channels.isEmpty()) {
      add(List.of(), new Filters(), lastSeq);
    }
  }

  /**
   * Pongs and heartbeats tell the place too, so a quiet channel does not fall behind. Until the hub
   * has answered {@code since}, they speak of the present, not of what is owed.
   */
  synchronized void advance(Message message) {
    JsonObject data = message.data();
    if (data.has("recovered")) {
      isResuming = false;
    }
    if (!isResuming && message.seq() != null) {
      lastSeq = message.seq();
    } else if (!isResuming && data.has("seq")) {
      lastSeq = data.get("seq").getAsLong();
    }
  }

  private void send(Map<String, ?> request) {
    if (connection != null) {
      connection.send(request);
    }
  }
}
