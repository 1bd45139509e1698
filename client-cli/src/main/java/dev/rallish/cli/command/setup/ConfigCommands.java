package dev.rallish.cli.command.setup;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.TextTable;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.daemon.setup.Setup;
import dev.rallish.platform.config.ConfigEditor;
import dev.rallish.platform.config.Setting;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "config",
    description = "Read and change the settings.",
    synopsisSubcommandLabel = "COMMAND",
    footer = "Example: rallish config set wait_mode yield",
    subcommands = {
      ConfigCommands.ListAll.class,
      ConfigCommands.Get.class,
      ConfigCommands.SetKey.class,
      ConfigCommands.Unset.class,
      ConfigCommands.ShowPath.class,
      ConfigEditCommand.class
    })
public final class ConfigCommands {

  private record Entry(String key, JsonNode value, String description) {
    static Entry of(ConfigEditor config, String key) {
      return new Entry(key, config.get(key), Setting.of(key).about());
    }

    /** The value in the form that {@code config set} accepts. */
    String text() {
      return value.isContainerNode()
          ? Json.write(value)
          : value.isNumber() ? value.decimalValue().toPlainString() : value.asText("");
    }
  }

  abstract static class KeyAction extends Action {
    @Parameters(
        index = "0",
        paramLabel = "KEY",
        completionCandidates = CompletionCandidates.Keys.class,
        description = "A key from config list.")
    String key = "";

    /** Reports the value that applies after a change. */
    final int changed(CommandContext context, ConfigEditor config) {
      Optional<Refusal> fault = config.error();
      if (fault.isPresent()) {
        context
            .ui()
            .err()
            .say(Mark.WARNING, key + " was changed, but the file is still not valid.");
        throw fault.get();
      }
      Entry entry =
          Setting.find(key).isEmpty()
              ? new Entry(key, NullNode.instance, "")
              : Entry.of(config, key);
      printResult(
          context,
          entry,
          out ->
              out.say(Mark.OK, key + " is " + (entry.value().isNull() ? "not set" : entry.text())));
      if (key.equals("port") || key.equals("unix_socket")) {
        context.ui().err().hint("It applies once the daemon restarts: rallish daemon stop");
      }
      return ExitCodes.DONE;
    }
  }

  @Command(
      name = "list",
      description = "List every key, with the value that applies.",
      footer = "Example: rallish config list")
  static final class ListAll extends Action {
    @Override
    protected int run(CommandContext context) {
      try (Setup setup = context.setup()) {
        List<Entry> entries =
            Setting.ALL.stream().map(setting -> Entry.of(setup.config(), setting.key())).toList();
        return printResult(
            context,
            entries,
            out ->
                TextTable.print(
                    out,
                    List.of("KEY", "VALUE", "ABOUT"),
                    entries.stream()
                        .map(
                            entry ->
                                List.of(
                                    entry.key(),
                                    entry.value().isNull() ? "-" : Clip.line(entry.text(), 40),
                                    entry.description()))
                        .toList()));
      }
    }
  }

  @Command(
      name = "get",
      description = "Print the value that applies.",
      footer = "Example: rallish config get wait_mode")
  static final class Get extends KeyAction {
    @Override
    protected int run(CommandContext context) {
      try (Setup setup = context.setup()) {
        Entry entry = Entry.of(setup.config(), key);
        return printResult(context, entry.value(), out -> out.plain(entry.text()));
      }
    }
  }

  @Command(
      name = "set",
      description = "Set a key. The file's comments and layout stay.",
      footer = "Example: rallish config set budget.max_tokens 800k")
  static final class SetKey extends KeyAction {
    @Parameters(
        index = "1",
        paramLabel = "VALUE",
        description =
            "A word or a number; a list with commas; a price as '{input: 2, output: 10}'.")
    String value = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      try (Setup setup = context.setup()) {
        setup.config().set(key, value);
        return changed(context, setup.config());
      }
    }
  }

  @Command(
      name = "unset",
      description = "Remove a key, so that its default applies.",
      footer = "Example: rallish config unset port")
  static final class Unset extends KeyAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      try (Setup setup = context.setup()) {
        setup.config().unset(key);
        return changed(context, setup.config());
      }
    }
  }

  @Command(
      name = "path",
      description = "Print where the file is.",
      footer = "Example: rallish config path")
  static final class ShowPath extends Action {
    @Override
    protected int run(CommandContext context) {
      String path = context.invocation().home().config().toString();
      return printResult(context, Map.of("path", path), out -> out.plain(path));
    }
  }
}
