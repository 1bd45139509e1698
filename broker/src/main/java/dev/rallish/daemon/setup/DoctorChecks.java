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
public final class DoctorChecks {
  private static final int ALWAYS_CHECKED_CLIS = 2;

  private final SetupUser user;
  private final Launcher launcher;
  private final List<AgentRuntime> clis;
  private final ConfigFile config;
  private final Presets presets;

  DoctorChecks(
      SetupUser user,
      Launcher launcher,
      List<AgentRuntime> clis,
      ConfigFile config,
      Presets presets) {
    this.user = user;
    this.launcher = launcher;
    this.clis = clis;
    this.config = config;
    this.presets = presets;
  }

  /** Checks git, the two main agent CLIs, and every other agent CLI that is installed. */
  public List<DoctorFinding> programs() {
    var checks = new ArrayList<Supplier<DoctorFinding>>(List.of(this::git));
    clis.stream()
        .filter(
            cli ->
                clis.indexOf(cli) < ALWAYS_CHECKED_CLIS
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

  private DoctorFinding git() {
    var git = new Git(user.folder(), new Environment(user.environment()).basics());
    return ProgramVersions.ofGit(git, launcher);
  }

  private DoctorFinding cli(AgentRuntime cli) {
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
      return DoctorFinding.warning(cli.name(), "not on PATH", missing.get().fix());
    }
    DoctorFinding found =
        ProgramVersions.of(
            cli.name(),
            Answer.of(
                launcher, List.of(cli.program(), "--version"), user.folder(), spec.environment()));
    if (found.status() != DoctorFinding.Level.OK) {
      return found;
    }
    return switch (cli.signIn(spec)) {
      case AgentRuntime.SignIn.Present present ->
          DoctorFinding.ok(cli.name(), found.detail() + ", " + present.how());
      case AgentRuntime.SignIn.Absent absent ->
          DoctorFinding.warning(cli.name(), found.detail() + ", not signed in", absent.fix());
      case AgentRuntime.SignIn.Unknown _ -> found;
    };
  }

  /** Checks the config, and the presets of the home folder and of this repository. */
  public List<DoctorFinding> files(Path repo) {
    var findings = new ArrayList<DoctorFinding>();
    try {
      config.current();
      findings.add(validConfig(user.home().config()));
    } catch (Refusal e) {
      findings.add(DoctorFinding.problem("config", e));
    }
    List<Refusal> faults = presets.problems(repo);
    faults.forEach(fault -> findings.add(DoctorFinding.problem("presets", fault)));
    if (faults.isEmpty()) {
      findings.add(
          DoctorFinding.ok("presets", Clip.line(String.join(", ", presets.names(repo)), 200)));
    }
    return findings;
  }

  /** An empty config is valid, but a power failure under an earlier version may have emptied it. */
  private DoctorFinding validConfig(Path file) {
    if (Files.notExists(file)) {
      return DoctorFinding.ok("config", "the defaults");
    }
    return file.toFile().length() > 0
        ? DoctorFinding.ok("config", user.displayPath(file))
        : DoctorFinding.warning(
            "config",
            user.displayPath(file) + " is empty, so the defaults apply",
            "If it had settings, restore them with: rallish config edit");
  }

  /** Checks the skill and the MCP registrations. */
  public List<DoctorFinding> addons(List<Addon> addons) {
    return addons.stream()
        .filter(addon -> addon.kind() != Addon.Kind.PRESET)
        .map(this::addon)
        .toList();
  }

  private DoctorFinding addon(Addon addon) {
    String place = user.displayPath(Path.of(addon.path()));
    boolean skill = addon.kind() == Addon.Kind.SKILL;
    String add = "rallish add " + addon.name();
    return switch (addon.state()) {
      case ABSENT ->
          DoctorFinding.warning(
              addon.name(), skill ? "not installed" : "not registered", "Run: " + add);
      case OUTDATED ->
          skill
              ? DoctorFinding.warning(
                  addon.name(), place + " is outdated", "Update it: rallish skill install")
              : DoctorFinding.problem(
                  addon.name(), place + " starts a rallish that no longer exists", "Run: " + add);
      case EDITED ->
          skill
              ? DoctorFinding.warning(
                  addon.name(),
                  place + " is edited or outdated",
                  "To replace it and keep a backup: rallish skill install --force")
              : DoctorFinding.warning(
                  addon.name(),
                  place + " starts another program, or uses another RALLISH_HOME",
                  "To replace it and keep a backup: " + add + " --force");
      case PRESENT, ADDED, UPDATED -> DoctorFinding.ok(addon.name(), place);
    };
  }
}
