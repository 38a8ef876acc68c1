// Say plainly when the map is not current.

import { read } from "./hub.js";

const faults = { hub: "", stream: "" };

function show(news) {
  Object.assign(faults, news);
  const banner = document.getElementById("warning");
  banner.textContent = faults.hub || faults.stream;
  banner.hidden = !banner.textContent;
}

export function showStream(isOpen) {
  show({ stream: isOpen ? "" : "Live updates have stopped, so positions may be stale. Reconnecting…" });
}

export async function checkHealth() {
  try {
    const { feed, cycle } = (await read("health")).checks;
    const failing = [feed, cycle].find(({ status }) => status === "failing");
    const off = feed.status === "off" ? "The feed is off: only pushed flights are current." : "";
    const verdict = feed.updated_at ? "This data is stale." : "There is no feed data yet.";
    show({ hub: failing ? `${verdict} ${failing.message}.` : off });
  } catch {
    show({ hub: "This data is stale. The hub does not answer." });
  }
}
