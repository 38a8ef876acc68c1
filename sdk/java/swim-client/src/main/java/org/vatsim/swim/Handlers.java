package org.vatsim.swim;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** One handler's failure stops neither the others nor the stream. */
final class Handlers<T> {
  static final Logger LOG = System.getLogger("org.vatsim.swim");

  private final List<Consumer<T>> all = new CopyOnWriteArrayList<>();

  void add(Consumer<T> handler) {
    all.add(handler);
  }

  void call(T event) {
    for (Consumer<T> handler : all) {
      try {
        handler.accept(event);
      } catch (RuntimeException error) {
        LOG.log(Level.ERROR, "A handler failed", error);
      }
    }
  }
}
