package dev.rallish.platform.github;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** An issue. Its title, body and labels are untrusted text. */
public record Issue(
    int number,
    String title,
    String body,
    boolean open,
    boolean pull,
    String author,
    List<String> labels,
    String url) {
  static Issue of(JsonNode json) {
    return new Issue(
        json.path("number").asInt(),
        json.path("title").asText(""),
        json.path("body").asText(""),
        json.path("state").asText().equals("open"),
        json.has("pull_request"),
        json.at("/user/login").asText(""),
        json.path("labels").valueStream().map(label -> label.path("name").asText("")).toList(),
        json.path("html_url").asText(""));
  }
}
