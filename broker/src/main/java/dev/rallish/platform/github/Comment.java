package dev.rallish.platform.github;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A comment or a review.
 *
 * @param on the number of its issue or pull request, or 0 if GitHub's response does not include it
 * @param verdict a review's state, such as CHANGES_REQUESTED
 * @param commit the commit that was reviewed, or empty for a comment on an issue
 */
public record Comment(
    int on, String author, String text, Instant at, String verdict, String commit, String url) {
  private static final Pattern NUMBER = Pattern.compile("/(\\d{1,9})$");

  static Comment of(JsonNode json) {
    Matcher number = NUMBER.matcher(json.path("issue_url").asText(""));
    String place =
        json.hasNonNull("path")
            ? json.path("path").asText() + ":" + json.path("line").asText("") + ": "
            : "";
    return new Comment(
        number.find() ? Integer.parseInt(number.group(1)) : 0,
        json.at("/user/login").asText(""),
        place + json.path("body").asText(""),
        Instant.parse(
            json.path("submitted_at")
                .asText(json.path("created_at").asText(Instant.EPOCH.toString()))),
        json.path("state").asText(""),
        json.path("commit_id").asText(""),
        json.path("html_url").asText(""));
  }
}
