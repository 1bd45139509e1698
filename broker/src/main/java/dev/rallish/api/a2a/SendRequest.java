package dev.rallish.api.a2a;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.adapters.a2a.wire.Decoder;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Fields;
import dev.rallish.adapters.a2a.wire.Update.Message;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request to send a message, in any dialect.
 *
 * @param metadata the request's metadata, overridden by the message's metadata
 */
record SendRequest(
    Dialect dialect,
    Message message,
    Fields metadata,
    boolean waits,
    @Nullable Integer historyLength,
    @Nullable Webhook webhook) {
  private static final Pattern SUPPORTED_OUTPUT_MODE =
      Pattern.compile("(?i)\\*/\\*|text(/(plain|markdown|x-diff|\\*))?|application/(json|\\*)");

  static SendRequest read(Dialect dialect, Fields params) {
    boolean legacy = dialect == Dialect.LEGACY;
    Fields options = legacy ? params : params.object("configuration");
    List<JsonNode> modes = options.list("acceptedOutputModes");
    if (!modes.isEmpty()
        && modes.stream()
            .noneMatch(
                mode ->
                    SUPPORTED_OUTPUT_MODE
                        .matcher(mode.asText().split(";", 2)[0].strip())
                        .matches())) {
      throw new Fault(
          Fault.Kind.CONTENT_TYPE_NOT_SUPPORTED,
          "This agent answers in text/plain, text/x-diff and application/json.");
    }
    Message message = message(dialect, params);
    ObjectNode metadata = Encoder.object();
    Stream.of(params.object("metadata").node(), message.metadata())
        .forEach(each -> each.forEachEntry(metadata::set));
    String hook =
        switch (dialect) {
          case V1 -> "taskPushNotificationConfig";
          case V03 -> "pushNotificationConfig";
          case LEGACY -> "pushNotification";
        };
    return new SendRequest(
        dialect,
        message,
        new Fields(metadata),
        dialect == Dialect.V1
            ? !options.flag("returnImmediately", false)
            : options.flag("blocking", true),
        options.count("historyLength"),
        options.has(hook) ? Webhook.read(dialect, options.require(hook)) : null);
  }

  private static Message message(Dialect dialect, Fields params) {
    Fields written = params.require("message");
    Message message = Decoder.message(written);
    if (message.parts().isEmpty()) {
      throw Fault.invalid("The message has no parts.");
    }
    if (!message.fromUser() || (dialect != Dialect.LEGACY && !written.has("role"))) {
      throw Fault.invalid(
          "The message's role must be " + (dialect == Dialect.V1 ? "ROLE_USER." : "user."));
    }
    if (dialect != Dialect.LEGACY) {
      written.requireId("messageId");
      return message;
    }
    return new Message(
        message.id().isEmpty() ? UUID.randomUUID().toString() : message.id(),
        true,
        message.parts(),
        params.id("id"),
        params.id("sessionId"),
        message.metadata());
  }
}
