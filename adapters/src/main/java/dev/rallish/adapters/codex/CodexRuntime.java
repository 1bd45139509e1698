package dev.rallish.adapters.codex;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.ToolPolicy;
import dev.rallish.adapters.process.Answer;
import dev.rallish.adapters.process.Executables;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.adapters.warm.WarmAgent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The Codex CLI. */
public final class CodexRuntime implements AgentRuntime {
  private static final Pattern PROVIDER_KEY =
      Pattern.compile("(?m)^[ \\t]*env_key\\s*=\\s*[\"'](\\w+)[\"']");

  /** These tie a process to the Codex window that rallish may have been started from. */
  private static final Pattern CALLER_VARIABLES =
      Pattern.compile("CODEX_(SANDBOX.*|THREAD_ID|SESSION_ID)");

  private final Launcher launcher;

  public CodexRuntime(Launcher launcher) {
    this.launcher = launcher;
  }

  @Override
  public String name() {
    return "codex";
  }

  @Override
  public Agent open(AgentSpec spec) {
    List<String> command =
        Stream.concat(Stream.of("codex", "app-server"), spec.args().stream()).toList();
    return new WarmAgent(
        launcher, command, spec, Map.of(), placeholders(), line -> new CodexDialogue(line, spec));
  }

  @Override
  public Optional<Obstacle> obstacle(AgentSpec spec) {
    return Executables.find(name(), spec.environment(), spec.folder()).isPresent()
        ? Optional.empty()
        : Optional.of(
            new Obstacle("codex is not on PATH", "Install Codex: npm install -g @openai/codex"));
  }

  @Override
  public Map<String, String> ownVariables(Map<String, String> environment) {
    List<String> providerKeys = providerKeys(environment);
    var own = new HashMap<>(environment);
    own.keySet()
        .removeIf(
            name ->
                !(name.startsWith("OPENAI_")
                        || name.startsWith("CODEX_")
                        || providerKeys.contains(name))
                    || CALLER_VARIABLES.matcher(name).matches());
    return own;
  }

  @Override
  public List<String> notices(AgentSpec spec) {
    return Stream.concat(
            providerKeys(spec.environment()).stream(), Stream.of("CODEX_API_KEY", "OPENAI_API_KEY"))
        .filter(key -> !spec.environment().getOrDefault(key, "").isEmpty())
        .map(
            key ->
                key
                    + " is set. If codex is configured to use it, it is billed to that key and not to a subscription.")
        .limit(1)
        .toList();
  }

  @Override
  public SignIn signIn(AgentSpec spec) {
    if (providerKeys(spec.environment()).stream().anyMatch(spec.environment()::containsKey)) {
      return new SignIn.Present("with an API key from the environment");
    }
    Answer status =
        Answer.of(launcher, List.of(name(), "login", "status"), spec.folder(), spec.environment());
    if (status.succeeded()) {
      return new SignIn.Present("signed in");
    }
    return status.complaint().contains("Not logged in")
        ? new SignIn.Absent("Sign in: codex login")
        : new SignIn.Unknown();
  }

  /** An approved command would run outside Codex's sandbox, so rallish approves none. */
  @Override
  public boolean enforces(ToolPolicy policy) {
    return policy.equals(new ToolPolicy(List.of(), List.of("web"), List.of()));
  }

  @Override
  public boolean streams() {
    return true;
  }

  @Override
  public boolean onSubscription(AgentSpec spec) {
    return notices(spec).isEmpty();
  }

  @Override
  public Costs costs() {
    return Costs.NOT_REPORTED;
  }

  @Override
  public List<String> placeholders() {
    return List.of(".agents", ".aws", ".codex");
  }

  /** The variables from which the providers in the user's Codex config take their keys. */
  private static List<String> providerKeys(Map<String, String> environment) {
    String home =
        environment.getOrDefault("CODEX_HOME", environment.getOrDefault("HOME", "") + "/.codex");
    try {
      return PROVIDER_KEY
          .matcher(Files.readString(Path.of(home, "config.toml")))
          .results()
          .map(match -> match.group(1))
          .toList();
    } catch (IOException e) {
      return List.of();
    }
  }
}
