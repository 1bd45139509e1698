package dev.rallish.adapters.claude;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rallish.adapters.Access;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.ToolPolicy;
import dev.rallish.adapters.warm.Sandbox;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Turns a spec into Claude Code's flags. */
final class ClaudeCommandLine {
  private static final String READ_TOOLS = "Read,Grep,Glob";
  private static final String WEB = "WebFetch,WebSearch";

  /** Tools that would move the agent out of the work folder, or wake it after its turn. */
  private static final String OUT_OF_TURN = "EnterWorktree,CronCreate,ScheduleWakeup,Monitor";

  /** Commands whose damage a checkpoint cannot undo. */
  private static final String IRREVERSIBLE =
      "Bash(git push *),Bash(git reset --hard *),Bash(git clean *),Bash(git stash *),Bash(sudo *)";

  private static final Map<ToolPolicy.Kind, List<String>> TOOLS =
      Map.of(
          ToolPolicy.Kind.SHELL,
          List.of("Bash"),
          ToolPolicy.Kind.EDIT,
          List.of("Edit", "Write", "NotebookEdit"),
          ToolPolicy.Kind.WEB,
          List.of(WEB.split(",")));

  private ClaudeCommandLine() {}

  static List<String> of(AgentSpec spec) {
    var line =
        new ArrayList<>(
            List.of(
                "claude",
                "-p",
                "--input-format",
                "stream-json",
                "--output-format",
                "stream-json",
                "--verbose",
                "--include-partial-messages"));
    line.addAll(
        switch (spec.access().level()) {
          case READ -> readFlags(spec.access());
          case EDIT -> editFlags(spec);
          case FULL -> fullAccessFlags();
        });
    Set<ToolPolicy.Kind> governed = spec.access().tools().kinds();
    var settings = new HashMap<String, Object>();
    if (spec.access().level() == Access.Level.EDIT) {
      settings.put("sandbox", sandbox(spec));
    }
    if (!governed.isEmpty()) {
      // An "ask" rule overrides every "allow" rule, even the user's own, and Claude Code then asks
      // rallish.
      settings.put("permissions", Map.of("ask", toolsOf(governed)));
      line.add("--permission-prompt-tool=stdio");
    }
    if (!settings.isEmpty()) {
      line.add("--settings=" + new ObjectMapper().valueToTree(settings));
    }
    spec.access().folders().forEach(folder -> line.add("--add-dir=" + folder));
    if (spec.model() != null) {
      line.add("--model=" + spec.model());
    }
    if (spec.conversation() != null) {
      line.add("--resume=" + spec.conversation());
    }
    if (spec.maxCostUsd() != null) {
      line.add("--max-budget-usd=" + spec.maxCostUsd().toPlainString());
    }
    line.addAll(spec.args());
    return line;
  }

  /** An edit outside the agent's folders counts as {@code OTHER}, which only full access allows. */
  static ToolPolicy.Kind kindOf(String tool, JsonNode input, AgentSpec spec) {
    ToolPolicy.Kind kind =
        TOOLS.entrySet().stream()
            .filter(each -> each.getValue().contains(tool))
            .map(Map.Entry::getKey)
            .findFirst()
            .orElse(ToolPolicy.Kind.OTHER);
    return kind == ToolPolicy.Kind.EDIT
            && !spec.opens(input.path("file_path").asText(input.path("notebook_path").asText()))
        ? ToolPolicy.Kind.OTHER
        : kind;
  }

  private static List<String> toolsOf(Set<ToolPolicy.Kind> kinds) {
    return kinds.stream().flatMap(kind -> TOOLS.getOrDefault(kind, List.of()).stream()).toList();
  }

  private static List<String> readFlags(Access access) {
    var tools = new ArrayList<>(List.of(READ_TOOLS));
    tools.addAll(toolsOf(access.tools().opened()));
    // --tools limits the built-in tools only; an MCP server could still write.
    var flags =
        new ArrayList<>(
            List.of(
                "--permission-mode=" + (access.tools().kinds().isEmpty() ? "dontAsk" : "default"),
                "--strict-mcp-config"));
    if (access.network()) {
      tools.add(WEB);
      flags.add("--allowedTools=" + WEB);
    }
    flags.add("--tools=" + String.join(",", tools));
    return flags;
  }

  private static Map<String, Object> sandbox(AgentSpec spec) {
    boolean network = spec.access().network();
    return Map.of(
        "autoAllowBashIfSandboxed",
        !spec.access().tools().kinds().contains(ToolPolicy.Kind.SHELL),
        "enabled",
        true,
        "allowUnsandboxedCommands",
        false,
        "filesystem",
        Map.of("allowWrite", Sandbox.writableFolders(spec)),
        "network",
        Map.of("allowedDomains", network ? List.of("*") : List.of(), "allowLocalBinding", true));
  }

  private static List<String> editFlags(AgentSpec spec) {
    boolean network =
        spec.access().network() || spec.access().tools().opened().contains(ToolPolicy.Kind.WEB);
    return List.of(
        "--permission-mode=acceptEdits",
        "--allowedTools=Bash" + (network ? "," + WEB : ""),
        "--disallowedTools="
            + OUT_OF_TURN
            + ","
            + IRREVERSIBLE
            + (network ? "" : "," + WEB + ",Bash(curl *),Bash(wget *)"));
  }

  private static List<String> fullAccessFlags() {
    // Claude Code refuses bypassPermissions to root, so for root every tool is allowed by name.
    return "root".equals(System.getProperty("user.name"))
        ? List.of(
            "--permission-mode=acceptEdits",
            "--allowedTools=Bash,Edit,Write,NotebookEdit," + READ_TOOLS + "," + WEB,
            "--disallowedTools=" + OUT_OF_TURN)
        : List.of("--permission-mode=bypassPermissions", "--disallowedTools=" + OUT_OF_TURN);
  }
}
