package dev.rallish.daemon.setup;

import dev.rallish.adapters.Access;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.process.Answer;
import dev.rallish.adapters.process.Executables;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.preset.Presets;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.text.Clip;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The doctor's checks that need no daemon. None of them calls a model. */
public final class Checkup {
  private static final int USUAL_CLIS = 2;

  private final User user;
  private final Launcher launcher;
  private final List<AgentRuntime> clis;
  private final ConfigFile config;
  private final Presets presets;

  Checkup(
      User user, Launcher launcher, List<AgentRuntime> clis, ConfigFile config, Presets presets) {
    this.user = user;
    this.launcher = launcher;
    this.clis = clis;
    this.config = config;
    this.presets = presets;
  }

  /** Checks git, the two main agent CLIs, and every other agent CLI that is installed. */
  public List<Finding> programs() {
    var checks = new ArrayList<Supplier<Finding>>(List.of(this::git));
    clis.stream()
        .filter(
            cli ->
                clis.indexOf(cli) < USUAL_CLIS
                    || Executables.find(cli.program(), user.environment(), user.folder())
                        .isPresent())
        .forEach(cli -> checks.add(() -> cli(cli)));
    return checks.stream()
        .map(check -> CompletableFuture.supplyAsync(check, Thread::startVirtualThread))
        .toList()
        .stream()
        .map(CompletableFuture::join)
        .toList();
  }

  private Finding git() {
    var git = new Git(user.folder(), new Environment(user.environment()).basics());
    return ProgramVersions.ofGit(git, launcher);
  }

  private Finding cli(AgentRuntime cli) {
    var spec =
        new AgentSpec(
            user.folder(),
            new Environment(user.environment()).forAgent(cli, List.of()),
            new Access(Access.Level.READ, false, List.of()),
            null,
            null,
            List.of(),
            List.of(),
            null,
            null);
    Optional<AgentRuntime.Obstacle> missing = cli.obstacle(spec);
    if (missing.isPresent()) {
      return Finding.warning(cli.name(), "not on PATH", missing.get().fix());
    }
    Finding found =
        ProgramVersions.of(
            cli.name(),
            Answer.of(
                launcher, List.of(cli.program(), "--version"), user.folder(), spec.environment()));
    if (found.status() != Finding.Level.OK) {
      return found;
    }
    return switch (cli.signIn(spec)) {
      case AgentRuntime.SignIn.Present present ->
          Finding.ok(cli.name(), found.detail() + ", " + present.how());
      case AgentRuntime.SignIn.Absent absent ->
          Finding.warning(cli.name(), found.detail() + ", not signed in", absent.fix());
      case AgentRuntime.SignIn.Unknown _ -> found;
    };
  }

  /** Checks the config, and the presets of the home folder and of this repository. */
  public List<Finding> files(Path repo) {
    var findings = new ArrayList<Finding>();
    try {
      config.current();
      findings.add(validConfig(user.home().config()));
    } catch (Refusal e) {
      findings.add(Finding.problem("config", e));
    }
    List<Refusal> faults = presets.faults(repo);
    faults.forEach(fault -> findings.add(Finding.problem("presets", fault)));
    if (faults.isEmpty()) {
      findings.add(Finding.ok("presets", Clip.line(String.join(", ", presets.names(repo)), 200)));
    }
    return findings;
  }

  /** An empty config is valid, but a power failure under an earlier version may have emptied it. */
  private Finding validConfig(Path file) {
    if (Files.notExists(file)) {
      return Finding.ok("config", "the defaults");
    }
    return file.toFile().length() > 0
        ? Finding.ok("config", user.show(file))
        : Finding.warning(
            "config",
            user.show(file) + " is empty, so the defaults apply",
            "If it had settings, restore them with: rallish config edit");
  }

  /** Checks the skill and the MCP registrations. */
  public List<Finding> addons(List<Addon> addons) {
    return addons.stream()
        .filter(addon -> addon.kind() != Addon.Kind.PRESET)
        .map(this::addon)
        .toList();
  }

  private Finding addon(Addon addon) {
    String place = user.show(Path.of(addon.path()));
    boolean skill = addon.kind() == Addon.Kind.SKILL;
    String add = "rallish add " + addon.name();
    return switch (addon.state()) {
      case ABSENT ->
          Finding.warning(addon.name(), skill ? "not installed" : "not registered", "Run: " + add);
      case OUTDATED ->
          skill
              ? Finding.warning(
                  addon.name(), place + " is outdated", "Update it: rallish skill install")
              : Finding.problem(
                  addon.name(), place + " starts a rallish that no longer exists", "Run: " + add);
      case EDITED ->
          skill
              ? Finding.warning(
                  addon.name(),
                  place + " is edited or outdated",
                  "To replace it and keep a backup: rallish skill install --force")
              : Finding.warning(
                  addon.name(),
                  place + " starts another program, or uses another RALLISH_HOME",
                  "To replace it and keep a backup: " + add + " --force");
      case PRESENT, ADDED, UPDATED -> Finding.ok(addon.name(), place);
    };
  }
}
