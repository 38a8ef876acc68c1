package org.vatsim.swim;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where the hub is, and how a key is shown to it. */
final class Hub {
  private static final String DEFAULT_URL = "http://127.0.0.1:8000";
  private static final String API_ROOT = "/api/swim/v1";
  private static final Pattern ADDRESS =
      Pattern.compile("(?i)(?:http|ws)(s?://[^\\s?#]+?)(?:" + API_ROOT + "(?:/ws)?)?/*");

  private Hub() {}

  /** The API's root, from the address of the site, of the API or of the stream. */
  static String apiUrl(String url, String scheme) {
    String given = url == null || url.isEmpty() ? System.getenv("SWIM_URL") : url;
    Matcher match = ADDRESS.matcher(given == null || given.isEmpty() ? DEFAULT_URL : given.strip());
    if (!match.matches()) {
      throw new IllegalArgumentException(
          "The hub's address must look like " + DEFAULT_URL + ", with no query");
    }
    return scheme + match.group(1) + API_ROOT;
  }

  static String authorization(String apiKey) {
    if (apiKey == null || !apiKey.strip().matches("[!-~]+")) {
      throw new IllegalArgumentException("The API key is empty, or has characters that no key has");
    }
    return "Bearer " + apiKey.strip();
  }
}
