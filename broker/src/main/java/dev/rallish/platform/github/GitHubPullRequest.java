package dev.rallish.platform.github;

import com.fasterxml.jackson.databind.JsonNode;

/**
 * A pull request.
 *
 * @param fork whether its head is in another repository, or in a deleted repository
 */
public record GitHubPullRequest(
    int number,
    String title,
    String body,
    boolean open,
    boolean merged,
    String author,
    String branch,
    String head,
    String base,
    boolean fork,
    String url) {
  static GitHubPullRequest of(JsonNode json) {
    JsonNode from = json.at("/head/repo/full_name");
    return new GitHubPullRequest(
        json.path("number").asInt(),
        json.path("title").asText(""),
        json.path("body").asText(""),
        json.path("state").asText().equals("open"),
        json.hasNonNull("merged_at"),
        json.at("/user/login").asText(""),
        json.at("/head/ref").asText(""),
        json.at("/head/sha").asText(""),
        json.at("/base/ref").asText(""),
        !from.isTextual() || !from.equals(json.at("/base/repo/full_name")),
        json.path("html_url").asText(""));
  }
}
