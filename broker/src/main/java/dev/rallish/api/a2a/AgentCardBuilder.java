package dev.rallish.api.a2a;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.preset.Presets;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.home.Version;
import java.util.List;
import java.util.Optional;

/**
 * Builds the agent card from the current state: the valid presets, and only the features that the
 * config turns on.
 */
final class AgentCardBuilder {
  private final ConfigFile config;
  private final Presets presets;

  AgentCardBuilder(ConfigFile config, Presets presets) {
    this.config = config;
    this.presets = presets;
  }

  /**
   * Builds the card.
   *
   * @param v1Only true for 1.0 only, because strict 1.0 clients reject the keys that older clients
   *     need
   * @param extended whether to include each preset's roles and budget
   */
  ObjectNode card(String endpoint, boolean v1Only, boolean extended) {
    Config settings = config.lastValid();
    ObjectNode card =
        Encoder.object()
            .put("name", "rallish")
            .put(
                "description",
                "Teams of coding agents that take turns on a task, within a budget. Set metadata.preset to the id of a skill; the default is "
                    + settings.a2a().preset()
                    + ".")
            .put("version", Version.current());
    ArrayNode interfaces = card.putArray("supportedInterfaces");
    for (String binding : List.of("JSONRPC 1.0", "HTTP+JSON 1.0", "JSONRPC 0.3")) {
      String[] words = binding.split(" ", 2);
      interfaces
          .addObject()
          .put("url", endpoint)
          .put("protocolBinding", words[0])
          .put("protocolVersion", words[1]);
    }
    card.putObject("capabilities")
        .put("streaming", true)
        .put("pushNotifications", !settings.a2a().pushHosts().isEmpty())
        .put("extendedAgentCard", true);
    card.putArray("defaultInputModes")
        .add("text/plain")
        .add("application/json")
        .add("application/octet-stream");
    card.putArray("defaultOutputModes")
        .add("text/plain")
        .add("text/x-diff")
        .add("application/json");
    ArrayNode skills = card.putArray("skills");
    presets.names(null).forEach(name -> skill(name, settings, extended).ifPresent(skills::add));
    if (!v1Only) {
      card.put("url", endpoint)
          .put("preferredTransport", "JSONRPC")
          .put("protocolVersion", "0.3.0")
          .put("supportsAuthenticatedExtendedCard", true);
    }
    if (settings.tcpAuth() != Config.TcpAuth.NONE) {
      addSecuritySchemes(card, v1Only);
    }
    return card;
  }

  private static void addSecuritySchemes(ObjectNode card, boolean v1Only) {
    ObjectNode bearer = card.putObject("securitySchemes").putObject("bearer");
    bearer.putObject("httpAuthSecurityScheme").put("scheme", "Bearer");
    card.putArray("securityRequirements")
        .addObject()
        .putObject("schemes")
        .putObject("bearer")
        .putArray("list");
    if (!v1Only) {
      bearer.put("type", "http").put("scheme", "bearer");
      card.putArray("security").addObject().putArray("bearer");
      card.putObject("authentication").putArray("schemes").add("Bearer");
    }
  }

  private Optional<ObjectNode> skill(String name, Config settings, boolean extended) {
    Preset preset;
    try {
      preset = presets.find(name, null, null);
    } catch (Refusal doesNotLoad) {
      return Optional.empty();
    }
    String description =
        preset.description() == null || preset.description().isBlank()
            ? "The preset " + name + "."
            : preset.description();
    if (extended) {
      description +=
          " Roles: "
              + preset.roles().stream()
                  .map(
                      role ->
                          role.id()
                              + " ("
                              + role.engine()
                              + ", "
                              + Json.word(role.reach().permissions())
                              + ")")
                  .collect(joining(", "))
              + ". Budget: "
              + Json.write(preset.budget().over(settings.budget()));
    }
    ObjectNode skill =
        Encoder.object().put("id", name).put("name", name).put("description", description);
    skill.putArray("tags").add("coding").add(preset.roles().size() > 1 ? "team" : "solo");
    return Optional.of(skill);
  }
}
