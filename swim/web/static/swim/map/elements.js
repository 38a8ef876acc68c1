/** Children are nodes or plain text, never markup, so what pilots type stays text. */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function choice(onclick, title, ...lines) {
  const details = lines.filter(Boolean).map((line) => element("span", {}, line));
  const button = element("button", { type: "button", onclick }, element("b", {}, title), ...details);
  return element("li", {}, button);
}

export const clock = (time) => time && `${time.slice(11, 16)}Z`;
export const amount = (value, unit) =>
  value == null ? null : `${Math.round(value).toLocaleString("en")} ${unit}`;
export const joined = (...parts) => parts.filter(Boolean).join(" · ");
export const cityPair = ({ departure, destination }) =>
  departure || destination ? `${departure ?? "?"} → ${destination ?? "?"}` : "No flight plan";
