// Keep the elements marked data-refresh="SECONDS" current, without touching scroll or typing.
// The page gets data-stale while the hub does not answer: an old time must not pass for new.
const parts = [...document.querySelectorAll("[data-refresh]")];
const TIMEOUT_MS = 10_000;

function replace(part, fresh) {
  const inputs = [...part.querySelectorAll("input:not([type=hidden])")];
  if (inputs.some((input) => input.value || input === document.activeElement)) return;
  for (const open of part.querySelectorAll("details[open]")) {
    fresh.querySelector(`#${open.id}`)?.setAttribute("open", "");
  }
  // Only what has changed, so that text being copied elsewhere stays selected.
  if (part.children.length !== fresh.children.length) return part.replaceChildren(...fresh.children);
  const shown = [...part.children];
  [...fresh.children].forEach((child, n) => child.isEqualNode(shown[n]) || shown[n].replaceWith(child));
}

async function refresh() {
  if (document.hidden) return;
  try {
    const reply = await fetch(location.href, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (reply.redirected) return location.reload(); // Which leads to the sign-in page.
    if (!reply.ok) throw new Error(`The hub answered ${reply.status}`);
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    for (const part of parts) replace(part, page.getElementById(part.id));
    delete document.body.dataset.stale;
  } catch {
    document.body.dataset.stale = "";
  }
}

setInterval(refresh, parts[0].dataset.refresh * 1000);
document.addEventListener("visibilitychange", refresh);
