// Keeps a program's page fresh without losing what the manager has typed, ticked or scrolled to.
const REFRESH_MS = 5000;
const shown = new Map();
let latest = 0;

// The token is masked anew in every reply, which is no change.
const content = (region) => region.innerHTML.replaceAll(/name="csrfmiddlewaretoken" value="\w+"/g, "");

function replace(region, fresh) {
  const focused = region.contains(document.activeElement) && document.activeElement.id;
  const { scrollTop, scrollLeft } = region;
  const inputs = [...region.querySelectorAll("input[id]")];
  region.replaceChildren(...fresh.childNodes);
  // The old inputs go back in, with their values and carets.
  for (const input of inputs) document.getElementById(input.id)?.replaceWith(input);
  Object.assign(region, { scrollTop, scrollLeft });
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

function redraw(canvas, fresh) {
  const chart = canvas && window.Chart.getChart(canvas);
  if (!chart || !fresh || canvas.dataset.value === fresh.dataset.value) return;
  canvas.dataset.value = fresh.dataset.value;
  chart.data = JSON.parse(fresh.dataset.value);
  chart.update();
}

async function fetchPage() {
  try {
    const reply = await fetch(location.href, { signal: AbortSignal.timeout(3 * REFRESH_MS) });
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    return page.querySelector("[data-live]") ? page : null; // Or it is an error, or the sign-in page.
  } catch {
    return null;
  }
}

async function refresh() {
  const turn = ++latest;
  const page = await fetchPage();
  if (turn !== latest) return;
  document.getElementById("stale").hidden = page !== null;
  for (const fresh of page?.querySelectorAll("[data-live]") ?? []) {
    const html = content(fresh);
    if (shown.get(fresh.id) !== html) replace(document.getElementById(fresh.id), fresh);
    shown.set(fresh.id, html);
  }
  redraw(document.querySelector("canvas.chart"), page?.querySelector("canvas.chart"));
}

async function keepFresh() {
  if (!document.hidden) await refresh();
  setTimeout(keepFresh, REFRESH_MS);
}

async function copy(button) {
  const text = button.closest("article").querySelector("pre");
  try {
    await navigator.clipboard.writeText(text.textContent);
  } catch {
    // A hub on plain HTTP has no clipboard API.
    text.closest("details").open = true;
    getSelection().selectAllChildren(text);
    if (!document.execCommand("copy")) return;
  }
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

document.addEventListener("click", ({ target }) => target.matches("[data-copy]") && copy(target));

if (document.querySelector("[data-live]")) {
  for (const region of document.querySelectorAll("[data-live]")) shown.set(region.id, content(region));
  document.getElementById("search")?.addEventListener("input", ({ target }) => {
    const url = new URL(location);
    url.searchParams.set("q", target.value);
    history.replaceState(null, "", url);
    refresh();
  });
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
  setTimeout(keepFresh, REFRESH_MS);
}
