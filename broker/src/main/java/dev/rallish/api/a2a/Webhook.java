package dev.rallish.api.a2a;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.adapters.a2a.Card;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Fields;
import dev.rallish.platform.webhook.WebhookSender;
import java.util.HashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A push notification config.
 *
 * @param id empty until an id is assigned
 * @param dialect the dialect in which the webhook was set. Its notifications use the same dialect
 */
record Webhook(
    String id,
    Dialect dialect,
    String url,
    @Nullable String token,
    @Nullable String scheme,
    @Nullable String credentials) {
  private static final Pattern HEADER_VALUE = Pattern.compile("[ -~]{0,8192}");

  static Webhook read(Dialect dialect, Fields config) {
    Fields authentication = config.object("authentication");
    String scheme =
        authentication.list("schemes").stream()
            .map(JsonNode::asText)
            .findFirst()
            .orElse(authentication.text("scheme"));
    var hook =
        new Webhook(
            config.id("id"),
            dialect,
            requireNonNullElse(config.text("url"), ""),
            config.text("token"),
            scheme,
            authentication.text("credentials"));
    if (!Stream.of(hook.url, hook.token, hook.scheme, hook.credentials)
        .allMatch(text -> text == null || HEADER_VALUE.matcher(text).matches())) {
      throw Fault.invalid(
          "A webhook's url, token and credentials must be printable ASCII, of 8 KB at most.");
    }
    return hook;
  }

  Webhook withId(String name) {
    return new Webhook(name, dialect, url, token, scheme, credentials);
  }

  /** Call this only after the url has been validated. */
  WebhookSender.Target target() {
    var headers = new HashMap<String, String>();
    if (token != null) {
      headers.put("X-A2A-Notification-Token", token);
    }
    if (scheme != null && credentials != null) {
      headers.put("Authorization", scheme + " " + credentials);
    }
    return new WebhookSender.Target(Card.address(url).orElseThrow().toString(), headers);
  }

  /** Returns the config as JSON, without the credentials. */
  ObjectNode json(Dialect in, String taskId) {
    ObjectNode config =
        Encoder.putIfGiven(
            Encoder.putIfGiven(Encoder.object(), "id", in == Dialect.LEGACY ? null : id)
                .put("url", url),
            "token",
            token);
    if (scheme != null && in == Dialect.V1) {
      config.putObject("authentication").put("scheme", scheme);
    } else if (scheme != null) {
      config.putObject("authentication").putArray("schemes").add(scheme);
    }
    return in == Dialect.V1
        ? config.put("taskId", taskId)
        : Encoder.object()
            .put(in == Dialect.V03 ? "taskId" : "id", taskId)
            .set("pushNotificationConfig", config);
  }
}
