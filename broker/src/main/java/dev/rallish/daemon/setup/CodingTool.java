package dev.rallish.daemon.setup;

import dev.rallish.adapters.process.Executables;
import dev.rallish.contract.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** A coding tool in which a person works, and where it keeps its skills and MCP servers. */
public enum CodingTool {
  CLAUDE("claude"),
  CODEX("codex"),
  CURSOR("cursor-agent", "cursor"),
  GEMINI("gemini"),
  COPILOT("copilot"),
  OPENCODE("opencode"),
  KIMI("kimi");

  // The list is unmodifiable.
  @SuppressWarnings("ImmutableEnumChecker")
  private final List<String> programs;

  CodingTool(String... programs) {
    this.programs = List.of(programs);
  }

  public String word() {
    return Json.word(this);
  }

  static Optional<CodingTool> named(String word) {
    return Arrays.stream(values()).filter(tool -> tool.word().equalsIgnoreCase(word)).findFirst();
  }

  Optional<Path> program(SetupUser user) {
    return programs.stream()
        .flatMap(name -> Executables.find(name, user.environment(), user.folder()).stream())
        .findFirst();
  }

  /** Cursor is also an editor, which may not be on PATH. */
  boolean installed(SetupUser user) {
    return program(user).isPresent()
        || (this == CURSOR && Files.isDirectory(user.folder().resolve(".cursor")));
  }

  /** Every tool except Claude Code reads the shared folder of the Agent Skills format. */
  Path skills(SetupUser user) {
    return (this == CLAUDE
            ? user.folder("CLAUDE_CONFIG_DIR", ".claude")
            : user.folder().resolve(".agents"))
        .resolve("skills");
  }

  Path mcpFile(SetupUser user) {
    return switch (this) {
      case CLAUDE -> user.folder("CLAUDE_CONFIG_DIR", "").resolve(".claude.json");
      case CODEX -> user.folder("CODEX_HOME", ".codex").resolve("config.toml");
      case CURSOR -> user.folder().resolve(".cursor/mcp.json");
      case GEMINI -> user.folder("GEMINI_CLI_HOME", "").resolve(".gemini/settings.json");
      case COPILOT -> user.folder("COPILOT_HOME", ".copilot").resolve("mcp-config.json");
      case OPENCODE -> user.folder("XDG_CONFIG_HOME", ".config").resolve("opencode/opencode.json");
      case KIMI -> user.folder("KIMI_CODE_HOME", ".kimi-code").resolve("mcp.json");
    };
  }

  /** The key in {@link #mcpFile} that contains the servers. */
  String mcpKey() {
    return switch (this) {
      case CODEX -> "mcp_servers";
      case OPENCODE -> "mcp";
      default -> "mcpServers";
    };
  }
}
