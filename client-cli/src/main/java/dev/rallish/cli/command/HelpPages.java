package dev.rallish.cli.command;

import static java.util.Objects.requireNonNull;

import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.UsageMessageSpec;

/** The look of {@code --help}. */
final class HelpPages {
  private record Group(String title, List<String> commands) {}

  private static final List<Group> GROUPS =
      List.of(
          new Group("Setup", List.of("bootstrap", "doctor", "add", "skill", "config")),
          new Group("Rally", List.of("rally", "mcp")),
          new Group("Work", List.of("demo", "squash", "task", "team", "a2a")),
          new Group("Unattended", List.of("project", "dispatch", "watch", "schedule")),
          new Group("Manage", List.of("dashboard", "session", "job", "standup", "cost", "trust")),
          new Group("System", List.of("daemon", "completion", "version")));

  private HelpPages() {}

  static CommandLine style(CommandLine root) {
    styleEach(root);
    root.getCommandSpec().usageMessage().commandListHeading("");
    root.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_COMMAND_LIST, HelpPages::groups);
    return root;
  }

  private static void styleEach(CommandLine command) {
    command
        .getCommandSpec()
        .usageMessage()
        .sortOptions(false)
        .abbreviateSynopsis(true)
        .footerHeading("%n");
    command.getSubcommands().values().forEach(HelpPages::styleEach);
  }

  private static String groups(CommandLine.Help help) {
    var text = new StringBuilder();
    for (Group group : GROUPS) {
      text.append('\n').append(group.title()).append(":\n");
      for (String name : group.commands()) {
        String about =
            requireNonNull(help.subcommands().get(name))
                .commandSpec()
                .usageMessage()
                .description()[0];
        text.append(help.ansi().string("  @|bold %-12s|@".formatted(name)))
            .append(about)
            .append('\n');
      }
    }
    return text.toString();
  }
}
