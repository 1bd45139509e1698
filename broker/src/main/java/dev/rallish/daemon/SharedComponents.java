package dev.rallish.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.a2a.A2aRuntime;
import dev.rallish.adapters.acp.AcpRuntime;
import dev.rallish.adapters.acp.Vendor;
import dev.rallish.adapters.claude.ClaudeRuntime;
import dev.rallish.adapters.codex.CodexRuntime;
import dev.rallish.adapters.command.CommandRuntime;
import dev.rallish.adapters.fake.FakeRuntime;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.daemon.setup.Setup;
import dev.rallish.daemon.setup.SetupUser;
import dev.rallish.engine.preset.PresetReader;
import dev.rallish.engine.preset.Presets;
import dev.rallish.engine.runner.Runtimes;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Hashes;
import java.util.List;
import java.util.stream.Stream;

/** The components that both the daemon and the setup commands need. */
public record SharedComponents(
    Launcher launcher, Runtimes runtimes, ConfigFile config, Presets presets) {
  /**
   * Creates the components. The given runtimes are added to the built-in runtimes and the home's
   * plug-ins.
   */
  static SharedComponents in(Home home, List<AgentRuntime> extraRuntimes) {
    var launcher =
        new Launcher(Hashes.sha256(home.root().toString().getBytes(UTF_8)).substring(0, 16));
    List<AgentRuntime> clis =
        Stream.concat(
                Stream.of(new ClaudeRuntime(launcher), new CodexRuntime(launcher)),
                Vendor.CLIS.stream().<AgentRuntime>map(vendor -> new AcpRuntime(launcher, vendor)))
            .toList();
    List<AgentRuntime> others =
        Stream.concat(
                Stream.of(
                    new AcpRuntime(launcher, Vendor.ANY),
                    new CommandRuntime(launcher),
                    new FakeRuntime(),
                    new A2aRuntime()),
                Stream.concat(Plugins.in(home).stream(), extraRuntimes.stream()))
            .toList();
    var config = new ConfigFile(home.config(), clis.stream().map(AgentRuntime::name).toList());
    var runtimes = new Runtimes(clis, others, config);
    return new SharedComponents(
        launcher, runtimes, config, new Presets(home, new PresetReader(runtimes::names)));
  }

  /** Setup works without a daemon, because it may have to fix a broken daemon. */
  public static Setup setup(SetupUser user) {
    SharedComponents components = in(user.home(), List.of());
    return new Setup(
        user,
        components.launcher,
        components.runtimes.clis().stream().map(components.runtimes::get).toList(),
        components.config,
        components.presets);
  }
}
