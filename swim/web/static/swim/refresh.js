// Keep the element marked data-refresh="SECONDS" current, without touching scroll or typing.
// Its data-stale is set while the hub does not answer, since an old time must not pass for new.
const part = document.querySelector("[data-refresh]");
const seconds = Number(part.dataset.refresh);
let shown = part.innerHTML;

async function refresh() {
  if (document.hidden) return;
  try {
    const reply = await fetch(location.href, { cache: "no-store", signal: AbortSignal.timeout(10_000) });
    if (reply.redirected) return location.reload();
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const fresh = page.getElementById(part.id);
    if (fresh.innerHTML !== shown && !part.querySelector("input:focus")) {
      shown = fresh.innerHTML;
      for (const open of part.querySelectorAll("details[open][id]")) {
        page.getElementById(open.id)?.setAttribute("open", "");
      }
      part.replaceChildren(...fresh.childNodes);
    }
    delete part.dataset.stale;
  } catch {
    part.dataset.stale = "";
  }
}

setInterval(refresh, seconds * 1000);
document.addEventListener("visibilitychange", refresh);
