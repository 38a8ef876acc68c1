// The page's two ways to the hub. Both go by the sign-in cookie: the page holds no key.

const TIMEOUT_MS = 30_000;
const SILENCE_MS = 75_000; // Two heartbeats missed.
const MAX_RETRY_MS = 15_000;

export async function read(route, query = {}) {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const reply = await fetch(`/map/${route}?${new URLSearchParams(query)}`, { signal });
  if (reply.status === 401) location.reload(); // Which leads to the sign-in page.
  if (!reply.ok) throw new Error(`The hub answered ${reply.status}`);
  return reply.json();
}

/** Call `handlers[type]` with each message's data, and `onLost` at each break, for ever. */
export function listen(channels, handlers, onLost, retryMs = 1000) {
  const socket = new WebSocket(`${location.origin.replace("http", "ws")}/map/ws`);
  let watchdog = setTimeout(lost, SILENCE_MS);

  function lost() {
    clearTimeout(watchdog);
    socket.onclose = socket.onmessage = null;
    socket.close();
    onLost();
    const again = () => listen(channels, handlers, onLost, Math.min(retryMs * 2, MAX_RETRY_MS));
    setTimeout(again, retryMs * (0.5 + Math.random()));
  }

  socket.onopen = () => socket.send(JSON.stringify({ action: "subscribe", channels }));
  socket.onclose = lost;
  socket.onmessage = (event) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(lost, SILENCE_MS);
    const { type, data } = JSON.parse(event.data);
    if (type === "subscribed") retryMs = 1000;
    handlers[type]?.(data);
  };
}

/** Runs never overlap, and calls during one are answered by a single run after it. */
export function oneAtATime(job) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      await job().catch((error) => console.warn(error));
    }
    running = false;
  };
}
