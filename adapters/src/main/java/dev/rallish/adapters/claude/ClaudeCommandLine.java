package dev.rallish.adapters.claude;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.warm.Sandbox;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Turns a spec into Claude Code's flags. */
final class ClaudeCommandLine {
  private static final String READING = "Read,Grep,Glob";
  private static final String WEB = "WebFetch,WebSearch";

  /** Tools that would move the agent out of the work folder, or wake it after its turn. */
  private static final String OUT_OF_TURN = "EnterWorktree,CronCreate,ScheduleWakeup,Monitor";

  /** Commands whose damage a checkpoint cannot undo. */
  private static final String IRREVERSIBLE =
      "Bash(git push *),Bash(git reset --hard *),Bash(git clean *),Bash(git stash *),Bash(sudo *)";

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
          case READ -> reading(spec.access().network());
          case EDIT -> editing(spec);
          case FULL -> unrestricted();
        });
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

  private static List<String> reading(boolean network) {
    // --tools limits the built-in tools only; an MCP server could still write.
    var flags = new ArrayList<>(List.of("--permission-mode=dontAsk", "--strict-mcp-config"));
    flags.addAll(
        network
            ? List.of("--tools=" + READING + "," + WEB, "--allowedTools=" + WEB)
            : List.of("--tools=" + READING));
    return flags;
  }

  private static List<String> editing(AgentSpec spec) {
    boolean network = spec.access().network();
    var sandbox =
        Map.of(
            "enabled",
            true,
            "allowUnsandboxedCommands",
            false,
            "filesystem",
            Map.of("allowWrite", Sandbox.writableFolders(spec)),
            "network",
            Map.of(
                "allowedDomains", network ? List.of("*") : List.of(), "allowLocalBinding", true));
    return List.of(
        "--permission-mode=acceptEdits",
        "--allowedTools=Bash" + (network ? "," + WEB : ""),
        "--disallowedTools="
            + OUT_OF_TURN
            + ","
            + IRREVERSIBLE
            + (network ? "" : "," + WEB + ",Bash(curl *),Bash(wget *)"),
        "--settings=" + new ObjectMapper().valueToTree(Map.of("sandbox", sandbox)));
  }

  private static List<String> unrestricted() {
    // Claude Code refuses bypassPermissions to root, so there every tool is allowed by name.
    return "root".equals(System.getProperty("user.name"))
        ? List.of(
            "--permission-mode=acceptEdits",
            "--allowedTools=Bash,Edit,Write,NotebookEdit," + READING + "," + WEB,
            "--disallowedTools=" + OUT_OF_TURN)
        : List.of("--permission-mode=bypassPermissions", "--disallowedTools=" + OUT_OF_TURN);
  }
}
