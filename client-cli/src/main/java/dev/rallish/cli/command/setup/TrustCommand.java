package dev.rallish.cli.command.setup;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.RepoAction;
import dev.rallish.cli.ui.Mark;
import dev.rallish.contract.TrustRequest;
import dev.rallish.contract.TrustedFile;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "trust",
    description =
        "Let a repository's own presets, tasks and extensions run commands, as they are now.",
    footer = "Example: rallish trust --repo ./my-project")
public final class TrustCommand extends RepoAction {

  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask.")
  boolean yes;

  @Override
  protected int run(CommandContext context) throws IOException {
    BrokerClient broker = context.broker();
    String folder = folder(context).toString();
    List<TrustedFile> files = broker.trust(new TrustRequest(folder, true));
    files.forEach(
        file ->
            context
                .ui()
                .err()
                .say(Mark.HEAD, file.path() + "\n" + String.join("\n", file.grants())));
    if (files.isEmpty()) {
      return printResult(
          context, files, out -> out.say(Mark.OK, "Nothing in this repository needs trust."));
    }
    if (!yes && !context.ui().confirm("Trust " + Words.count(files.size(), "file") + "?")) {
      return ExitCodes.INCOMPLETE;
    }
    List<TrustedFile> trusted = broker.trust(new TrustRequest(folder, false));
    return printResult(
        context,
        trusted,
        out ->
            out.say(
                Mark.OK,
                "Trusted "
                    + Words.count(trusted.size(), "file")
                    + ". An edit withdraws the trust."));
  }
}
