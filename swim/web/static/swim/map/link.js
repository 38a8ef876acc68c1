// The address always names the view, so that it can be shared: ?flight=, ?airport=, ?at=, ?colour=.

export const opened = new URLSearchParams(location.search);

export function remember(parts) {
  const query = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(parts)) {
    if (value) query.set(name, value);
    else query.delete(name);
  }
  history.replaceState(null, "", `?${query}`.replaceAll("%2C", ",").replace(/^\?$/, "/"));
}

/** Go to the link's place, and say whether it had one. */
export function followPlace(map) {
  const [lat, lon, zoom] = (opened.get("at") ?? "").split(",").map(parseFloat);
  const isPlace = Math.abs(lat) <= 90 && Math.abs(lon) <= 360 && zoom >= 0;
  if (isPlace) map.setView([lat, lon], zoom, { animate: false });
  return isPlace;
}

export function rememberPlace(map) {
  const { lat, lng } = map.getCenter().wrap();
  remember({ at: `${lat.toFixed(4)},${lng.toFixed(4)},${map.getZoom()}` });
}
