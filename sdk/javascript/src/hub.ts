const DEFAULT_URL = "http://127.0.0.1:8000";
const ADDRESS = /^(?:http|ws)(s?:\/\/[^\s?#]+?)(?:\/api\/swim\/v1(?:\/ws)?)?\/*$/i;

/** The API's root, from the address of the site, of the API or of the stream. */
export function apiUrl(url: string | undefined, scheme: "http" | "ws"): string {
  const match = ADDRESS.exec((url || globalThis.process?.env?.SWIM_URL || DEFAULT_URL).trim());
  if (!match) throw new TypeError(`The hub's address must look like ${DEFAULT_URL}, with no query`);
  return `${scheme}${match[1]}/api/swim/v1`;
}

export function cleanKey(apiKey: string): string {
  const key = apiKey?.trim() ?? "";
  if (!/^[!-~]+$/.test(key)) {
    throw new TypeError("The API key is empty, or has characters that no key has");
  }
  return key;
}
