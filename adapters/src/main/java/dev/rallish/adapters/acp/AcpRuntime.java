package dev.rallish.adapters.acp;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.ToolPolicy;
import dev.rallish.adapters.command.CommandRuntime;
import dev.rallish.adapters.process.Executables;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.adapters.warm.WarmAgent;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A CLI that speaks ACP, with one long-lived process per role. */
public final class AcpRuntime implements AgentRuntime {
  private final Launcher launcher;
  private final Vendor vendor;

  public AcpRuntime(Launcher launcher, Vendor vendor) {
    this.launcher = launcher;
    this.vendor = vendor;
  }

  @Override
  public String name() {
    return vendor.name();
  }

  @Override
  public Agent open(AgentSpec spec) {
    List<String> command = Stream.concat(command(spec).stream(), spec.args().stream()).toList();
    return new WarmAgent(
        launcher,
        command,
        spec,
        vendor.variables(),
        List.of(),
        line -> new AcpDialogue(line, spec, vendor));
  }

  private List<String> command(AgentSpec spec) {
    return vendor.command().isEmpty() ? spec.command() : vendor.command();
  }

  @Override
  public Optional<Obstacle> obstacle(AgentSpec spec) {
    if (vendor.command().isEmpty()) {
      return new CommandRuntime(launcher).obstacle(spec);
    }
    return Executables.find(program(), spec.environment(), spec.folder()).isPresent()
        ? Optional.empty()
        : Optional.of(
            new Obstacle(
                program() + " is not on PATH", "Install " + name() + ": " + vendor.install()));
  }

  @Override
  public String program() {
    return vendor.command().isEmpty() ? name() : vendor.command().getFirst();
  }

  @Override
  public Map<String, String> ownVariables(Map<String, String> environment) {
    var own = new HashMap<>(environment);
    // The user's own values for these could let tools run without asking.
    own.keySet()
        .removeIf(
            name ->
                vendor.prefixes().stream().noneMatch(name::startsWith)
                    || vendor.variables().containsKey(name)
                    || name.equals("COPILOT_ALLOW_ALL"));
    return own;
  }

  @Override
  public List<String> notices(AgentSpec spec) {
    boolean exact =
        vendor.counting() == Vendor.Counting.TURN || vendor.counting() == Vendor.Counting.PROCESS;
    return Stream.concat(
            accessWarnings(spec).stream(),
            exact
                ? Stream.empty()
                : Stream.of(
                    "The usage of "
                        + name()
                        + " is estimated, so caps on tokens and cost are only approximate."))
        .toList();
  }

  private List<String> accessWarnings(AgentSpec spec) {
    return switch (spec.access().level()) {
      case READ ->
          !vendor.asksAbout().contains(ToolPolicy.Kind.EDIT)
              ? List.of(
                  name()
                      + " may edit without asking. If a read-only role edits, its approval does not count.")
              : List.of();
      case EDIT ->
          List.of(
              name()
                  + " has no sandbox here, so its commands can reach the network and other folders.");
      case FULL -> List.of();
    };
  }

  @Override
  public Costs costs() {
    return Costs.NOT_REPORTED;
  }

  @Override
  public boolean enforces(ToolPolicy policy) {
    return vendor.asksAbout().containsAll(policy.kinds())
        && vendor.unasked().stream().noneMatch(policy::restrictsAnyOf);
  }

  @Override
  public boolean streams() {
    return true;
  }

  @Override
  public boolean onSubscription(AgentSpec spec) {
    return List.of("gemini", "kimi", "copilot", "cursor").contains(name())
        && spec.environment().keySet().stream().noneMatch(variable -> variable.endsWith("API_KEY"));
  }
}
