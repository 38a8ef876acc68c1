package org.vatsim.swim;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.gson.JsonObject;
import java.lang.System.Logger.Level;
import java.net.URI;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/**
 * The event stream. It reconnects by itself, and resumes after the last event it saw.
 *
 * <p>Handlers run one at a time on the stream's thread, which keeps the JVM alive until {@link
 * #close}. Set the options before {@link #connect}; the other methods work from any thread.
 */
public final class SwimWebSocketClient implements AutoCloseable {
  private final HttpClient http = HttpClient.newHttpClient();
  private final Subscription subscription = new Subscription();
  private final Handlers<Message> messages = new Handlers<>();
  private final Handlers<SwimException> losses = new Handlers<>();
  private final Handlers<Long> gaps = new Handlers<>();
  private final Thread thread = new Thread(this::run, "swim-stream");
  private final CompletableFuture<Void> accepted = new CompletableFuture<>();
  private final CompletableFuture<Void> finished = new CompletableFuture<>();
  private final CountDownLatch closing = new CountDownLatch(1);
  private final String authorization;
  private final URI url;
  private boolean reconnect = true;
  private Duration reconnectInterval = Duration.ofSeconds(5);
  private Duration maxReconnectInterval = Duration.ofSeconds(60);
  private Duration pingInterval = Duration.ofSeconds(30);
  private int failures;
  private volatile Connection connection;

  /** For the hub at {@code SWIM_URL}, or else on this computer. */
  public SwimWebSocketClient(String apiKey) {
    this(apiKey, null);
  }

  public SwimWebSocketClient(String apiKey, String url) {
    this.authorization = Hub.authorization(apiKey);
    this.url = URI.create(Hub.apiUrl(url, "ws") + "/ws");
  }

  public SwimWebSocketClient reconnect(boolean reconnect) {
    this.reconnect = reconnect;
    return this;
  }

  public SwimWebSocketClient reconnectInterval(Duration first, Duration longest) {
    this.reconnectInterval = first;
    this.maxReconnectInterval = longest;
    return this;
  }

  public SwimWebSocketClient pingInterval(Duration pingInterval) {
    this.pingInterval = pingInterval;
    return this;
  }

  /** {@code type} is a message's type, or a family such as {@code flight.*}. */
  public void on(String type, Consumer<Message> handler) {
    messages.add(
        message -> {
          if (type.equals(message.type()) || type.equals(Subscription.family(message.type()))) {
            handler.accept(message);
          }
        });
  }

  public void onDeparture(Consumer<FlightEvent> handler) {
    on("flight.departed", message -> handler.accept(message.dataAs(FlightEvent.class)));
  }

  public void onArrival(Consumer<FlightEvent> handler) {
    on("flight.arrived", message -> handler.accept(message.dataAs(FlightEvent.class)));
  }

  public void onPositions(Consumer<List<Position>> handler) {
    on("flight.positions", message -> handler.accept(message.dataAs(Batch.class).positions()));
  }

  public void onTmiIssued(Consumer<TmiEvent> handler) {
    on("tmi.issued", message -> handler.accept(message.dataAs(TmiEvent.class)));
  }

  public void onTmiReleased(Consumer<TmiEvent> handler) {
    on("tmi.released", message -> handler.accept(message.dataAs(TmiEvent.class)));
  }

  /** The connection was lost or refused, and will be tried again. */
  public void onDisconnected(Consumer<SwimException> handler) {
    losses.add(handler);
  }

  /** The hub no longer had the events after the given {@code seq}: read the state again. */
  public void onGap(Consumer<Long> handler) {
    gaps.add(handler);
  }

  public void subscribe(Collection<String> channels) {
    subscribe(channels, new Filters());
  }

  /** Channels add up. A filter applies to all of them, and replaces the last of its kind. */
  public void subscribe(Collection<String> channels, Filters filters) {
    subscribe(channels, filters, null);
  }

  public void subscribe(Collection<String> channels, Filters filters, Long since) {
    subscription.add(channels, filters, since);
  }

  /** With no channels, from all. */
  public void unsubscribe(Collection<String> channels) {
    subscription.remove(channels);
  }

  /** Store it, and give it to {@code subscribe} as {@code since} to resume in another process. */
  public Long getLastSeq() {
    return subscription.lastSeq();
  }

  /** Starts the stream, and returns when the hub has accepted the key. A client starts once. */
  public void connect() {
    thread.setDaemon(false);
    thread.start();
    try {
      CompletableFuture.anyOf(accepted, finished).join();
    } catch (CompletionException error) {
      throw error.getCause() instanceof SwimException refusal ? refusal : error;
    }
  }

  /** Completes after {@link #close}, and fails when the key or a subscription is refused. */
  public CompletableFuture<Void> finished() {
    return finished;
  }

  @Override
  public void close() {
    closing.countDown();
    if (connection != null) {
      connection.close();
    }
  }

  private void run() {
    try {
      while (closing.getCount() > 0) {
        try {
          listen();
        } catch (SwimException error) {
          backOff(error);
        }
      }
      finished.complete(null);
    } catch (Throwable error) {
      if (accepted.isDone()) {
        Handlers.LOG.log(Level.ERROR, "The stream has ended", error);
      }
      finished.completeExceptionally(error);
    }
  }

  private void backOff(SwimException error) throws InterruptedException {
    if (closing.getCount() == 0) {
      return;
    }
    if (!reconnect
        || error instanceof SwimException.Auth
        || error instanceof SwimException.InvalidRequest) {
      throw error;
    }
    double delay = reconnectInterval.toMillis() * Math.pow(2, failures++);
    // Spread out, so that a hub that restarts is not met by all its clients at once.
    double share = ThreadLocalRandom.current().nextDouble(0.5, 1);
    Handlers.LOG.log(Level.WARNING, error.getMessage());
    losses.call(error);
    closing.await((long) (Math.min(delay, maxReconnectInterval.toMillis()) * share), MILLISECONDS);
  }

  private void listen() throws InterruptedException {
    try (Connection opened = new Connection(http, url, authorization, pingInterval)) {
      connection = opened;
      while (closing.getCount() > 0) {
        handle(opened.receive());
      }
    }
  }

  private void handle(Message message) {
    String type = message.type();
    JsonObject data = message.data();
    Long since = getLastSeq();
    if (type.equals("connected")) {
      failures = 0;
      subscription.restore(connection, data.get("seq").getAsLong());
      accepted.complete(null);
    } else {
      subscription.advance(message);
    }
    if (data.has("recovered") && !data.get("recovered").getAsBoolean()) {
      gaps.call(since);
    }
    messages.call(message);
    if (type.equals("error")) {
      throw SwimException.ofStream(data.get("code").getAsString(), data.get("message").getAsString());
    }
  }

  private record Batch(List<Position> positions) {}
}
