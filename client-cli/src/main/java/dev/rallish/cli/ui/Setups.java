package dev.rallish.cli.ui;

import dev.rallish.contract.Json;
import dev.rallish.daemon.setup.Addon;
import dev.rallish.daemon.setup.Finding;
import dev.rallish.daemon.setup.User;
import java.nio.file.Path;
import java.util.List;

/** Prints what the setup commands found and did. */
public final class Setups {
  private Setups() {}

  public static void findings(Pane pane, List<Finding> findings) {
    int width = findings.stream().mapToInt(finding -> finding.name().length()).max().orElse(1);
    for (Finding finding : findings) {
      pane.say(
          switch (finding.status()) {
            case OK -> Mark.OK;
            case WARNING -> Mark.WARNING;
            case PROBLEM -> Mark.ERROR;
          },
          finding.name() + " ".repeat(width + 2 - finding.name().length()) + finding.detail());
      if (finding.fix() != null) {
        pane.advise(finding.fix());
      }
    }
  }

  /** Prints the result of installing one add-on. */
  public static void added(Pane pane, User user, Addon addon) {
    String place = user.show(Path.of(addon.path()));
    String what = addon.kind() == Addon.Kind.MCP ? "the MCP server in " + place : place;
    switch (addon.state()) {
      case EDITED -> {
        pane.say(
            Mark.WARNING,
            "Kept "
                + what
                + (addon.kind() == Addon.Kind.MCP
                    ? ": it starts another program, or uses another RALLISH_HOME."
                    : ": it has your edits."));
        pane.advise("To replace it and keep a backup, add --force.");
      }
      case ADDED -> pane.say(Mark.OK, "Added " + what + ".");
      case UPDATED -> pane.say(Mark.OK, "Updated " + what + ".");
      default -> pane.say(Mark.OK, "Up to date: " + what + ".");
    }
  }

  public static void list(Pane pane, List<Addon> addons) {
    Table.print(
        pane,
        List.of("NAME", "KIND", "STATE", "ABOUT"),
        addons.stream()
            .map(
                addon ->
                    List.of(
                        addon.name(),
                        Json.word(addon.kind()),
                        Json.word(addon.state()),
                        addon.description()))
            .toList());
  }

  public static Asker.Item item(Addon addon) {
    return new Asker.Item(
        addon.name(),
        (addon.state() == Addon.Standing.ABSENT ? "" : "(" + Json.word(addon.state()) + ") ")
            + (addon.kind() == Addon.Kind.PRESET ? "a preset to edit: " : "")
            + addon.description());
  }
}
