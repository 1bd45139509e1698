package dev.rallish.daemon.setup;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import dev.rallish.adapters.process.Answer;
import dev.rallish.adapters.process.Executables;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Registers {@code rallish mcp} with the user's tools, for all their projects. Claude Code and
 * Codex rewrite their own files as they run, so they are changed through their own commands.
 */
public final class McpRegistrations {
  private static final String NAME = "rallish";
  private static final int MAX_FILE_BYTES = 64 << 20;

  /** Otherwise 30.0 would be written back as 3E+1. */
  private static final ObjectReader AS_WRITTEN =
      Json.MAPPER.reader().without(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES);

  /**
   * JavaScript saves a lone surrogate when a string was cut inside an emoji. UTF-8 cannot encode
   * it, so it must stay escaped.
   */
  private static final Pattern LONE_SURROGATE = Pattern.compile("\\p{Cs}");

  private final SetupUser user;
  private final Launcher launcher;

  McpRegistrations(SetupUser user, Launcher launcher) {
    this.user = user;
    this.launcher = launcher;
  }

  public List<CodingTool> installedTools() {
    return Arrays.stream(CodingTool.values()).filter(tool -> tool.installed(user)).toList();
  }

  /**
   * Returns the tool's registration. A registration for another program or another home counts as
   * the user's edit, unless that program no longer exists.
   */
  Addon addonFor(CodingTool tool) {
    Addon.InstallState state;
    try {
      JsonNode entry = read(tool).path(tool.mcpKey()).path(NAME);
      JsonNode command = entry.path("command");
      String program = (command.isArray() ? command.path(0) : command).asText();
      state =
          entry.isMissingNode()
              ? Addon.InstallState.ABSENT
              : program.startsWith("/") && Files.notExists(Path.of(program))
                  ? Addon.InstallState.OUTDATED
                  : Executables.find(program, user.environment(), user.folder())
                          .filter(this::isOurs)
                          .filter(_ -> sameHome(entry))
                          .isPresent()
                      ? Addon.InstallState.PRESENT
                      : Addon.InstallState.EDITED;
    } catch (Refusal | InvalidPathException unreadable) {
      state = Addon.InstallState.ABSENT;
    }
    return new Addon(
        "mcp-" + tool.word(),
        Addon.Kind.MCP,
        "rallish's MCP tools, in " + tool.word(),
        tool.mcpFile(user).toString(),
        state);
  }

  private boolean sameHome(JsonNode entry) {
    return entry
        .findPath("RALLISH_HOME")
        .asText("")
        .equals(variables().getOrDefault("RALLISH_HOME", ""));
  }

  private boolean isOurs(Path program) {
    try {
      return Files.isSameFile(program, user.launcher());
    } catch (IOException e) {
      return false;
    }
  }

  /** Registers the server with the tool, and returns the new state. */
  public Addon register(CodingTool tool, boolean force) throws IOException {
    Addon before = addonFor(tool);
    if (before.state() == Addon.InstallState.PRESENT
        || (before.state() == Addon.InstallState.EDITED && !force)) {
      return before;
    }
    if (before.state() == Addon.InstallState.EDITED) {
      PrivateFiles.backUp(tool.mcpFile(user));
    }
    boolean replaces = before.state() != Addon.InstallState.ABSENT;
    switch (tool) {
      case CLAUDE -> registerByCommand(tool, List.of(NAME, "--scope", "user"), replaces);
      case CODEX -> registerByCommand(tool, List.of(NAME), replaces);
      default -> registerInFile(tool);
    }
    return before.withState(replaces ? Addon.InstallState.UPDATED : Addon.InstallState.ADDED);
  }

  /**
   * Some tools pass only a few variables to their servers, so the registration lists the variables
   * that rallish needs.
   */
  private Map<String, String> variables() {
    var variables = new TreeMap<String, String>();
    if (!user.home().root().equals(user.folder().resolve(".rallish"))) {
      variables.put("RALLISH_HOME", user.home().root().toString());
    }
    Stream.of("JAVA_HOME", "RALLISH_JDKS")
        .filter(user.environment()::containsKey)
        .forEach(name -> variables.put(name, user.environment().get(name)));
    return variables;
  }

  private void registerByCommand(CodingTool tool, List<String> serverArgs, boolean replaces)
      throws IOException {
    Path program =
        tool.program(user)
            .orElseThrow(
                () ->
                    new Refusal(
                        Refusal.Kind.MISSING_TOOL,
                        tool.word() + " is not on PATH",
                        "Install it, then run: rallish add mcp-" + tool.word()));
    Files.createDirectories(requireNonNull(tool.mcpFile(user).getParent()));
    if (replaces) {
      run(tool, program, "remove", serverArgs);
    }
    var args = new ArrayList<>(serverArgs);
    variables().forEach((name, value) -> args.addAll(List.of("--env", name + "=" + value)));
    args.addAll(List.of("--", user.launcher().toString(), "mcp"));
    run(tool, program, "add", args);
  }

  private void run(CodingTool tool, Path program, String verb, List<String> args) {
    Answer answer =
        Answer.of(
            launcher,
            Stream.concat(Stream.of(program.toString(), "mcp", verb), args.stream()).toList(),
            user.folder(),
            user.environment());
    if (!answer.succeeded()) {
      throw Refusal.failed(
          tool.word() + " mcp " + verb + " failed: " + Clip.line(answer.complaint(), 300),
          "Fix that, then run: rallish add mcp-" + tool.word());
    }
  }

  private void registerInFile(CodingTool tool) throws IOException {
    Path file = tool.mcpFile(user);
    ObjectNode settings;
    try {
      settings = read(tool);
      if (settings.has(tool.mcpKey()) && !settings.get(tool.mcpKey()).isObject()) {
        throw Refusal.invalid(file + " has no object under " + tool.mcpKey(), "");
      }
    } catch (Refusal e) {
      throw Refusal.invalid(
          e.getMessage() + ", so it was not changed",
          "Add this to it yourself: "
              + Json.write(Map.of(tool.mcpKey(), Map.of(NAME, entry(tool)))));
    }
    settings.withObjectProperty(tool.mcpKey()).set(NAME, entry(tool));
    Files.createDirectories(requireNonNull(file.getParent()));
    PrivateFiles.rewrite(
        file,
        LONE_SURROGATE
                .matcher(settings.toPrettyString())
                .replaceAll(half -> "\\\\u%04x".formatted((int) half.group().charAt(0)))
            + "\n");
  }

  private ObjectNode entry(CodingTool tool) {
    ObjectNode entry = Json.MAPPER.createObjectNode();
    if (tool == CodingTool.OPENCODE) {
      entry
          .put("type", "local")
          .put("enabled", true)
          .putArray("command")
          .add(user.launcher().toString())
          .add("mcp");
    } else {
      entry.put("command", user.launcher().toString()).putArray("args").add("mcp");
    }
    if (tool == CodingTool.COPILOT) {
      entry.put("type", "local").putArray("tools").add("*");
    }
    variables()
        .forEach(
            (name, value) ->
                entry
                    .withObjectProperty(tool == CodingTool.OPENCODE ? "environment" : "env")
                    .put(name, value));
    return entry;
  }

  /** Parses strictly, because rewriting a file would lose its comments. */
  private ObjectNode read(CodingTool tool) {
    Path file = tool.mcpFile(user);
    String text = Files.exists(file) ? TextFile.read(file, MAX_FILE_BYTES) : "";
    try {
      if (text.isBlank()) {
        return Json.MAPPER.createObjectNode();
      }
      if ((tool == CodingTool.CODEX ? new TomlMapper().reader() : AS_WRITTEN).readTree(text)
          instanceof ObjectNode settings) {
        return settings;
      }
    } catch (JsonProcessingException | NumberFormatException e) {
      // Reported below.
    }
    throw Refusal.invalid(file + " is not plain JSON", "Fix the file.");
  }
}
