package dev.rallish.platform.github;

import static java.util.stream.Collectors.toUnmodifiableMap;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Sends one request to GitHub's REST API. Any thread may call it. */
public interface GitHubApi {
  /**
   * Returns GitHub's response, whatever its status.
   *
   * @throws dev.rallish.contract.Refusal if no response arrived. GitHub may still have acted on the
   *     request
   */
  Response send(Request request);

  /**
   * A request to the API.
   *
   * @param path with its query and no leading slash, such as {@code repos/acme/web/pulls?page=2}
   * @param body JSON, or null for none
   */
  record Request(String method, String path, @Nullable String body) {}

  /**
   * A response from the API.
   *
   * @param headers by their names in lower case
   */
  record Response(int status, Map<String, String> headers, String body) {
    public Response {
      headers =
          headers.entrySet().stream()
              .collect(
                  toUnmodifiableMap(
                      header -> header.getKey().toLowerCase(Locale.ROOT),
                      Map.Entry::getValue,
                      (first, second) -> first + ", " + second));
    }

    Optional<String> header(String name) {
      return Optional.ofNullable(headers.get(name));
    }

    boolean succeeded() {
      return status / 100 == 2;
    }
  }
}
