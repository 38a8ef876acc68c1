const GROUPS = ["flights", "positions", "airports", "controllers", "tmi", "cdm", "webhooks"];
const rank = (group) => GROUPS.indexOf(group) + 1 || GROUPS.length + 1;

for (const place of document.querySelectorAll("[data-origin]")) {
  place.textContent = location.origin.replace("http", place.dataset.origin);
}

const dark = matchMedia("(prefers-color-scheme: dark)");
dark.onchange = () => document.documentElement.classList.toggle("dark-mode", dark.matches);
dark.onchange();

const domNode = document.getElementById("swagger-ui");
const isList = (operation) => operation.get("path").endsWith("/flights");
SwaggerUIBundle({
  domNode,
  url: domNode.dataset.url,
  deepLinking: true,
  validatorUrl: null,
  defaultModelsExpandDepth: 0,
  tagsSorter: (one, other) => rank(one) - rank(other) || one.localeCompare(other),
  operationsSorter: (one, other) => isList(other) - isList(one),
});
