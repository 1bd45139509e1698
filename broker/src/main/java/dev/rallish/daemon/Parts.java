package dev.rallish.daemon;

import dev.rallish.adapters.a2a.A2aRuntime;
import dev.rallish.adapters.claude.ClaudeRuntime;
import dev.rallish.adapters.codex.CodexRuntime;
import dev.rallish.adapters.command.CommandRuntime;
import dev.rallish.adapters.fake.FakeRuntime;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.config.ConfigFile;
import dev.rallish.home.Home;
import dev.rallish.preset.PresetReader;
import dev.rallish.preset.Presets;
import dev.rallish.runner.Runtimes;
import dev.rallish.setup.Setup;
import dev.rallish.setup.User;
import java.util.List;

/** What the daemon and the set-up commands both need, put together. */
public record Parts(Launcher launcher, Runtimes runtimes, ConfigFile config, Presets presets) {
  static Parts in(Home home) {
    var launcher = new Launcher();
    var runtimes =
        new Runtimes(
            List.of(new ClaudeRuntime(launcher), new CodexRuntime(launcher)),
            List.of(new CommandRuntime(launcher), new FakeRuntime(), new A2aRuntime()));
    return new Parts(
        launcher,
        runtimes,
        new ConfigFile(home.config(), runtimes.clis()),
        new Presets(home, new PresetReader(runtimes.names())));
  }

  /** Set-up works without a daemon, since a faulty one is what it may have to mend. */
  public static Setup setup(User user) {
    Parts parts = in(user.home());
    return new Setup(
        user,
        parts.launcher,
        parts.runtimes.clis().stream().map(parts.runtimes::get).toList(),
        parts.config,
        parts.presets);
  }
}
