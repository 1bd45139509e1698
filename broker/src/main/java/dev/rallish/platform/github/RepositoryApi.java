package dev.rallish.platform.github;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.github.GitHubApi.Request;
import dev.rallish.platform.github.GitHubApi.Response;
import dev.rallish.platform.text.Clip;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One repository's part of the API, as JSON. It follows pages and turns errors into refusals. */
record RepositoryApi(GitHubApi api, RepositorySlug slug) {
  /** For one response, and for all pages of a list together. */
  static final int MAX_RESPONSE_CHARS = 32 << 20;

  static final int MAX_PAGES = 1000;
  private static final Pattern NEXT_QUERY = Pattern.compile("<[^<>?]*\\?([^<>]*)>; *rel=\"next\"");

  JsonNode get(String path) {
    return json(send("GET", path, null));
  }

  JsonNode post(String path, Map<String, Object> body) {
    return json(send("POST", path, Json.write(body)));
  }

  /** Every page, in order. */
  List<JsonNode> pages(String path) {
    String resource = path.replaceFirst("\\?.*", "");
    String next = path + (path.contains("?") ? "&" : "?") + "per_page=100";
    var pages = new ArrayList<JsonNode>();
    long chars = 0;
    while (pages.size() < MAX_PAGES) {
      Response response = send("GET", next, null);
      chars += response.body().length();
      if (chars > MAX_RESPONSE_CHARS) {
        throw tooLarge();
      }
      pages.add(json(response));
      Optional<String> query = nextQuery(response);
      if (query.isEmpty()) {
        return pages;
      }
      next = resource + "?" + query.get();
    }
    throw Refusal.failed(
        "GitHub's list has more than " + MAX_PAGES + " pages",
        "Close old issues and pull requests, or dispatch issues one by one.");
  }

  /** Only the link's query is used, so that a response cannot send the token to another host. */
  private static Optional<String> nextQuery(Response response) {
    return response
        .header("link")
        .map(NEXT_QUERY::matcher)
        .filter(Matcher::find)
        .map(link -> link.group(1));
  }

  private Response send(String method, String path, @Nullable String body) {
    Response response = api.send(new Request(method, "repos/" + slug + path, body));
    if (!response.succeeded()) {
      throw refusal(response);
    }
    return response;
  }

  private JsonNode json(Response response) {
    try {
      return Json.MAPPER.readTree(response.body());
    } catch (JsonProcessingException e) {
      throw Refusal.failed(
          "gh gave an answer that is not JSON", "Check it with: gh api repos/" + slug);
    }
  }

  private Refusal refusal(Response response) {
    int status = response.status();
    if (status == 401) {
      return notSignedIn(slug);
    }
    if (status == 429 || response.body().toLowerCase(Locale.ROOT).contains("rate limit")) {
      return new Refusal(
          Refusal.Kind.BUSY,
          "GitHub's rate limit is reached",
          "Try again once it resets, within the hour. To see the reset time, run: gh api rate_limit");
    }
    if (status == 404 || status == 410) {
      return new Refusal(
          Refusal.Kind.NOT_FOUND,
          slug.host() + " has no " + slug + " that your login can see or change",
          "Check origin's URL, and run: gh auth status");
    }
    return failed(slug.host() + " answered HTTP " + status + ": " + response.body());
  }

  static Refusal failed(String cause) {
    return Refusal.failed(
        Clip.line(cause, 500), "Check the network and your permissions with: gh auth status");
  }

  static Refusal tooLarge() {
    return Refusal.failed(
        "GitHub's answer is larger than " + (MAX_RESPONSE_CHARS >> 20) + " MB",
        "Close old issues and pull requests, or dispatch issues one by one.");
  }

  static Refusal notSignedIn(RepositorySlug slug) {
    return new Refusal(
        Refusal.Kind.UNAUTHORIZED,
        "gh is not signed in to " + slug.host(),
        "Run: gh auth login" + (slug.isDefaultHost() ? "" : " --hostname " + slug.host()));
  }
}
