package dev.rallish.daemon.setup;

import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Resources;
import dev.rallish.platform.text.Words;
import java.nio.file.Path;
import java.util.Map;

/** The system that starts a user's programs at login, and the format of its files. */
enum InitSystem {
  SYSTEMD {
    @Override
    Path file(SetupUser user) {
      return user.folder("XDG_CONFIG_HOME", ".config").resolve("systemd/user/" + UNIT);
    }

    @Override
    String text(SetupUser user, Map<String, String> variables) {
      return template(UNIT)
          .formatted(
              // A dollar sign is special in a command, but not in a variable's value.
              quoted(user.launcher().toString().replace("$", "$$")),
              variables.entrySet().stream()
                  .map(each -> "Environment=" + quoted(each.getKey() + "=" + each.getValue()))
                  .collect(joining("\n")));
    }

    @Override
    String enable(SetupUser user) {
      return "systemctl --user daemon-reload && systemctl --user enable --now " + UNIT;
    }

    @Override
    String unload() {
      return "systemctl --user stop " + UNIT + "; systemctl --user daemon-reload";
    }

    private static String quoted(String text) {
      return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("%", "%%") + '"';
    }
  },

  LAUNCHD {
    @Override
    Path file(SetupUser user) {
      return user.folder().resolve("Library/LaunchAgents/" + LABEL + ".plist");
    }

    @Override
    String text(SetupUser user, Map<String, String> variables) {
      return template(LABEL + ".plist")
          .formatted(
              string(user.launcher().toString()),
              variables.entrySet().stream()
                  .map(each -> "<key>" + each.getKey() + "</key>" + string(each.getValue()))
                  .collect(joining("\n    ")),
              string(user.home().daemonLog().toString()));
    }

    @Override
    String enable(SetupUser user) {
      return "launchctl bootstrap gui/$(id -u) " + Words.quoted(file(user).toString());
    }

    @Override
    String unload() {
      return "launchctl bootout gui/$(id -u)/" + LABEL;
    }

    private static String string(String text) {
      return "<string>"
          + text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
          + "</string>";
    }
  };

  private static final String UNIT = "rallish.service";
  private static final String LABEL = "dev.rallish.daemon";

  /** Returns the init system for this {@code os.name}. */
  static InitSystem of(String system) {
    return switch (system) {
      case "Linux" -> SYSTEMD;
      case "Mac OS X" -> LAUNCHD;
      default ->
          throw Refusal.failed(
              system + " has neither systemd nor launchd",
              "Any command starts the daemon. To start it at login, make your system run: rallish daemon");
    };
  }

  abstract Path file(SetupUser user);

  abstract String text(SetupUser user, Map<String, String> variables);

  /** The shell command that starts the service, now and at each login. */
  abstract String enable(SetupUser user);

  /** The shell command that stops and unloads the service after its file is deleted. */
  abstract String unload();

  private static String template(String name) {
    return Resources.text(InitSystem.class, name);
  }
}
