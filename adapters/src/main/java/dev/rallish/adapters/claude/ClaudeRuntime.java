package dev.rallish.adapters.claude;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.ToolPolicy;
import dev.rallish.adapters.process.Answer;
import dev.rallish.adapters.process.Executables;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.adapters.warm.WarmAgent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Claude Code. */
public final class ClaudeRuntime implements AgentRuntime {
  /** These tie a process to the Claude Code window that rallish may have been started from. */
  private static final Pattern CALLER_VARIABLES =
      Pattern.compile(
          "CLAUDE_(PID|CODE_(ENTRYPOINT|SSE_PORT|SESSION_ID|CHILD_SESSION|MESSAGING_.*))");

  private final Launcher launcher;

  public ClaudeRuntime(Launcher launcher) {
    this.launcher = launcher;
  }

  @Override
  public String name() {
    return "claude";
  }

  @Override
  public Agent open(AgentSpec spec) {
    // A background task would wake the model between turns, outside any budget.
    var variables = Map.of("CLAUDE_CODE_DISABLE_BACKGROUND_TASKS", "1");
    return new WarmAgent(
        launcher,
        ClaudeCommandLine.of(spec),
        spec,
        variables,
        placeholders(),
        line -> new ClaudeDialogue(line, spec));
  }

  @Override
  public Optional<Obstacle> obstacle(AgentSpec spec) {
    return Executables.find(name(), spec.environment(), spec.folder()).isPresent()
        ? Optional.empty()
        : Optional.of(
            new Obstacle(
                "claude is not on PATH",
                "Install Claude Code: npm install -g @anthropic-ai/claude-code"));
  }

  @Override
  public Map<String, String> ownVariables(Map<String, String> environment) {
    var prefixes = new ArrayList<>(List.of("ANTHROPIC_", "CLAUDE_"));
    if (environment.containsKey("CLAUDE_CODE_USE_BEDROCK")) {
      prefixes.add("AWS_");
    }
    if (environment.containsKey("CLAUDE_CODE_USE_VERTEX")) {
      prefixes.addAll(List.of("GOOGLE_", "CLOUD_ML_", "VERTEX_"));
    }
    var own = new HashMap<>(environment);
    own.keySet()
        .removeIf(
            name ->
                prefixes.stream().noneMatch(name::startsWith)
                    || CALLER_VARIABLES.matcher(name).matches());
    return own;
  }

  @Override
  public List<String> notices(AgentSpec spec) {
    return Stream.of("ANTHROPIC_API_KEY", "ANTHROPIC_AUTH_TOKEN")
        .filter(key -> !spec.environment().getOrDefault(key, "").isEmpty())
        .map(
            key ->
                key
                    + " is set, so claude is billed to that key and not to a subscription. Unset it to use your login.")
        .limit(1)
        .toList();
  }

  @Override
  public SignIn signIn(AgentSpec spec) {
    String status =
        Answer.of(launcher, List.of(name(), "auth", "status"), spec.folder(), spec.environment())
            .output()
            .replaceAll("\\s", "");
    if (status.contains("\"loggedIn\":true")) {
      return new SignIn.Present(
          notices(spec).isEmpty() ? "signed in" : "with an API key from the environment");
    }
    return status.contains("\"loggedIn\":false")
        ? new SignIn.Absent("Sign in: claude auth login")
        : new SignIn.Unknown();
  }

  @Override
  public boolean enforces(ToolPolicy policy) {
    return true;
  }

  @Override
  public boolean streams() {
    return true;
  }

  @Override
  public boolean onSubscription(AgentSpec spec) {
    return notices(spec).isEmpty()
        && spec.environment().keySet().stream()
            .noneMatch(name -> name.startsWith("CLAUDE_CODE_USE_"));
  }

  @Override
  public Costs costs() {
    return Costs.SELF_CAPPED;
  }

  @Override
  public List<String> placeholders() {
    return List.of(
        ".bash_profile",
        ".bashrc",
        ".claude",
        ".gitconfig",
        ".gitmodules",
        ".idea",
        ".mcp.json",
        ".profile",
        ".ripgreprc",
        ".vscode",
        ".zprofile",
        ".zshrc");
  }
}
