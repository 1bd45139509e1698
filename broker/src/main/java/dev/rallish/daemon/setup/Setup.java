package dev.rallish.daemon.setup;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.preset.Presets;
import dev.rallish.platform.config.ConfigEditor;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Resources;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** Everything that can be set up for one user. Closing it ends any CLI that it started. */
public final class Setup implements AutoCloseable {
  private final SetupUser user;
  private final Launcher launcher;
  private final ConfigFile config;
  private final Presets presets;
  private final List<AgentRuntime> clis;
  private final SkillInstaller skills;
  private final McpRegistrations registrations;

  public Setup(
      SetupUser user,
      Launcher launcher,
      List<AgentRuntime> clis,
      ConfigFile config,
      Presets presets) {
    this.user = user;
    this.launcher = launcher;
    this.config = config;
    this.presets = presets;
    this.clis = clis;
    this.skills = new SkillInstaller(user);
    this.registrations = new McpRegistrations(user, launcher);
  }

  public SetupUser user() {
    return user;
  }

  public SkillInstaller skills() {
    return skills;
  }

  public McpRegistrations registrations() {
    return registrations;
  }

  public ConfigEditor config() {
    return new ConfigEditor(user.home().config(), config);
  }

  /** The runtimes that {@code auto} may choose. */
  public List<String> runtimes() {
    return clis.stream().map(AgentRuntime::name).toList();
  }

  public DoctorChecks doctorChecks() {
    return new DoctorChecks(user, launcher, clis, config, presets);
  }

  /** The built-in presets, the skill's two places, and the MCP server for each installed tool. */
  public List<Addon> addons() {
    return addons(registrations.installedTools());
  }

  private List<Addon> addons(List<CodingTool> hosts) {
    return Stream.of(
            Presets.BUILT_IN.stream().map(this::preset),
            skills.defaultFolders().stream().map(skills::addonIn),
            hosts.stream().map(registrations::addonFor))
        .flatMap(each -> each)
        .toList();
  }

  /** Returns the add-on with this name. For "skill" or "mcp", returns all add-ons of that kind. */
  public List<Addon> named(String name) {
    List<Addon> all = addons(List.of(CodingTool.values()));
    boolean group = name.equals("skill") || name.equals("mcp");
    List<Addon> found =
        (group ? addons() : all)
            .stream()
                .filter(addon -> (group ? Json.word(addon.kind()) : addon.name()).equals(name))
                .toList();
    if (found.isEmpty() && group) {
      throw new Refusal(
          Refusal.Kind.MISSING_TOOL,
          "no coding agent was found to register with",
          "Install one, or name it, as in: rallish add mcp-cursor");
    }
    if (found.isEmpty()) {
      throw Refusal.invalid(
          "there is nothing to add named \"" + Clip.line(name, 60) + "\"",
          Words.didYouMean(
                  name,
                  Stream.concat(Stream.of("skill", "mcp"), all.stream().map(Addon::name)).toList())
              + "List what you can add with: rallish add --list");
    }
    return found;
  }

  /**
   * Installs the add-on and returns its new state. Only {@code force} replaces what the user has
   * edited.
   */
  public Addon add(Addon addon, boolean force) throws IOException {
    return switch (addon.kind()) {
      case PRESET -> {
        PrivateFiles.createFolder(user.home().root());
        yield addon.withState(presetFile(addon.name()).install(force));
      }
      case SKILL ->
          skills.install(
              skills.folderOf(addon.name().substring("skill-".length()), user.folder()), force);
      case MCP ->
          registrations.register(
              CodingTool.named(addon.name().substring("mcp-".length())).orElseThrow(), force);
    };
  }

  private Addon preset(String name) {
    InstalledFile installedFile = presetFile(name);
    return new Addon(
        name,
        Addon.Kind.PRESET,
        requireNonNullElse(presets.builtIn(name).orElseThrow().description(), ""),
        installedFile.file().toString(),
        installedFile.installState());
  }

  private InstalledFile presetFile(String preset) {
    return new InstalledFile(
        user.home().presets().resolve(preset + ".yaml"),
        Resources.text(Presets.class, preset + ".yaml"));
  }

  @Override
  public void close() {
    launcher.close();
  }
}
