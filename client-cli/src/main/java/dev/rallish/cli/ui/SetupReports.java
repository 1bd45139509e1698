package dev.rallish.cli.ui;

import dev.rallish.contract.Json;
import dev.rallish.daemon.setup.Addon;
import dev.rallish.daemon.setup.DoctorFinding;
import dev.rallish.daemon.setup.SetupUser;
import java.nio.file.Path;
import java.util.List;

/** Prints what the setup commands found and did. */
public final class SetupReports {
  private SetupReports() {}

  public static void findings(Printer printer, List<DoctorFinding> findings) {
    int width = findings.stream().mapToInt(finding -> finding.name().length()).max().orElse(1);
    for (DoctorFinding finding : findings) {
      printer.say(
          switch (finding.status()) {
            case OK -> Mark.OK;
            case WARNING -> Mark.WARNING;
            case PROBLEM -> Mark.ERROR;
          },
          finding.name() + " ".repeat(width + 2 - finding.name().length()) + finding.detail());
      if (finding.fix() != null) {
        printer.hint(finding.fix());
      }
    }
  }

  /** Prints the result of installing one add-on. */
  public static void added(Printer printer, SetupUser user, Addon addon) {
    String place = user.displayPath(Path.of(addon.path()));
    String what = addon.kind() == Addon.Kind.MCP ? "the MCP server in " + place : place;
    switch (addon.state()) {
      case EDITED -> {
        printer.say(
            Mark.WARNING,
            "Kept "
                + what
                + (addon.kind() == Addon.Kind.MCP
                    ? ": it starts another program, or uses another RALLISH_HOME."
                    : ": it has your edits."));
        printer.hint("To replace it and keep a backup, add --force.");
      }
      case ADDED -> printer.say(Mark.OK, "Added " + what + ".");
      case UPDATED -> printer.say(Mark.OK, "Updated " + what + ".");
      default -> printer.say(Mark.OK, "Up to date: " + what + ".");
    }
  }

  public static void list(Printer printer, List<Addon> addons) {
    TextTable.print(
        printer,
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

  public static Prompter.Item item(Addon addon) {
    return new Prompter.Item(
        addon.name(),
        (addon.state() == Addon.InstallState.ABSENT ? "" : "(" + Json.word(addon.state()) + ") ")
            + (addon.kind() == Addon.Kind.PRESET ? "a preset to edit: " : "")
            + addon.description());
  }
}
