package dev.rallish.cli.command.setup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.Mark;
import dev.rallish.contract.Refusal;
import dev.rallish.daemon.setup.Setup;
import dev.rallish.platform.config.ConfigEditor;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.TextFile;
import dev.rallish.platform.yaml.Yaml;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The editor works on a draft, so the daemon never reads a config that is half written. */
@Command(
    name = "edit",
    description = "Edit the file in your VISUAL or EDITOR. It is saved only if it is valid.",
    footer = "Example: rallish config edit")
final class ConfigEditCommand extends Action {
  @Option(
      names = {"-y", "--yes"},
      description = "Do not offer to edit an invalid draft again.")
  boolean yes;

  @Override
  protected int run(CommandContext context) throws IOException {
    Map<String, String> environment = context.invocation().environment();
    Optional<String> named =
        Stream.of("VISUAL", "EDITOR")
            .map(name -> environment.getOrDefault(name, ""))
            .filter(editor -> !editor.isBlank())
            .findFirst();
    if (named.isEmpty() && !context.ui().canAsk()) {
      throw Refusal.invalid(
          "there is no terminal, and no EDITOR is set",
          "Change one key with: rallish config set KEY VALUE");
    }
    try (Setup setup = context.setup()) {
      Home home = context.invocation().home();
      String before = setup.config().text();
      Path draft =
          Files.writeString(
              Files.createTempFile(
                  PrivateFiles.createFolder(home.root()), "config-draft-", ".yaml"),
              before);
      while (!editAndSave(context, setup.config(), named.orElse("vi"), draft, before)) {
        if (yes || !context.ui().canAsk() || !context.ui().confirm("Edit it again?")) {
          context.ui().err().say(Mark.WARNING, "The config is unchanged. Your draft is " + draft);
          return ExitCodes.USAGE;
        }
      }
      Files.delete(draft);
      return printResult(
          context,
          Map.of("path", home.config().toString()),
          out -> out.say(Mark.OK, "Saved " + home.config()));
    }
  }

  private static boolean editAndSave(
      CommandContext context, ConfigEditor config, String editor, Path draft, String before)
      throws IOException {
    // Runs through the shell, as git does, because EDITOR may contain arguments.
    var builder =
        new ProcessBuilder("/bin/sh", "-c", editor + " \"$1\"", "sh", draft.toString()).inheritIO();
    if (!context.ui().canAsk()) {
      builder.redirectInput(new File("/dev/null"));
    }
    builder.environment().clear();
    builder.environment().putAll(context.invocation().environment());
    int code = builder.start().onExit().join().exitValue();
    if (code != 0) {
      boolean untouched = Arrays.equals(Files.readAllBytes(draft), before.getBytes(UTF_8));
      if (untouched) {
        Files.delete(draft);
      }
      throw Refusal.failed(
          editor + " exited with code " + code + ", so nothing was saved",
          untouched ? "Check EDITOR." : "Your draft is " + draft);
    }
    try {
      config.replace(before, TextFile.read(draft, Yaml.MAX_FILE_BYTES));
      return true;
    } catch (Refusal e) {
      context.ui().err().printError(Mark.ERROR, e);
      return false;
    }
  }
}
