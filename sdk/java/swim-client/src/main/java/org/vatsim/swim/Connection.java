package org.vatsim.swim;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.gson.JsonParseException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;

/** One socket, which pings when the hub is silent and gives up when it stays so. */
final class Connection implements WebSocket.Listener, AutoCloseable {
  private static final Duration OPEN_TIMEOUT = Duration.ofSeconds(10);
  private static final int KEY_REFUSED = 4001;

  /**
   * Bounded, so that a slow handler cannot fill the memory. More than one, because the JDK does not
   * report a connection that drops while no message is requested: only the pings then find it.
   */
  private static final int READ_AHEAD_MESSAGES = 256;

  /** Texts, and at last the SwimException that ended the connection. */
  private final BlockingQueue<Object> inbox = new LinkedBlockingQueue<>();

  private final StringBuilder parts = new StringBuilder();
  private final Duration pingInterval;
  private final CompletableFuture<WebSocket> opened;
  private CompletableFuture<WebSocket> sent;

  Connection(HttpClient http, URI url, String authorization, Duration pingInterval) {
    this.pingInterval = pingInterval;
    opened =
        http.newWebSocketBuilder()
            .header("Authorization", authorization)
            .connectTimeout(OPEN_TIMEOUT)
            .buildAsync(url, this);
    sent = opened.whenComplete(this::noteFailure);
  }

  Message receive() throws InterruptedException {
    Object next = inbox.poll(pingInterval.toMillis(), MILLISECONDS);
    if (next == null) {
      send(Map.of("action", "ping"));
      next = inbox.poll(pingInterval.toMillis(), MILLISECONDS);
    }
    if (!(next instanceof String text)) {
      throw next == null ? new SwimException.Transport("it does not answer") : (SwimException) next;
    }
    opened.thenAccept(socket -> socket.request(1));
    try {
      return Json.GSON.fromJson(text, Message.class);
    } catch (JsonParseException error) {
      throw new SwimException.Transport(error);
    }
  }

  /** Chained, because the JDK's socket refuses a send while another is under way. */
  synchronized void send(Map<String, ?> request) {
    String text = Json.GSON.toJson(request);
    sent = sent.thenCompose(socket -> socket.sendText(text, true)).whenComplete(this::noteFailure);
  }

  @Override
  public void close() {
    inbox.add(new SwimException.Transport("closed"));
    opened.thenAccept(WebSocket::abort);
  }

  @Override
  public void onOpen(WebSocket socket) {
    socket.request(READ_AHEAD_MESSAGES);
  }

  @Override
  public CompletionStage<?> onText(WebSocket socket, CharSequence part, boolean isLast) {
    parts.append(part);
    if (isLast) {
      inbox.add(parts.toString());
      parts.setLength(0);
    } else {
      socket.request(1);
    }
    return null;
  }

  @Override
  public CompletionStage<?> onClose(WebSocket socket, int code, String reason) {
    inbox.add(
        code == KEY_REFUSED
            ? new SwimException.Auth("AUTH_FAILED", "The hub refused the key")
            : new SwimException.Transport("closed with code " + code));
    return null;
  }

  @Override
  public void onError(WebSocket socket, Throwable error) {
    noteFailure(socket, error);
  }

  private void noteFailure(WebSocket socket, Throwable error) {
    if (error != null) {
      inbox.add(new SwimException.Transport(error.getCause() == null ? error : error.getCause()));
    }
  }
}
