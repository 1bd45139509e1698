package dev.rallish.cli.command.session;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.ui.Mark;
import java.io.IOException;
import picocli.CommandLine.Command;

/** The answers to a tool call that waits for approval. */
final class ApprovalCommands {
  private ApprovalCommands() {}

  abstract static class AnswerAction extends SessionAction {
    final int send(CommandContext context, boolean granted) throws IOException {
      BrokerClient broker = context.broker();
      String call = broker.session(id).waitingAbout();
      return printResult(
          context,
          broker.answerApproval(id, granted),
          out -> out.say(Mark.OK, (granted ? "Approved " : "Denied ") + call));
    }
  }

  @Command(
      name = "approve",
      description = "Approve the tool call that a session is waiting for.",
      footer = "Example: rallish session approve ID")
  static final class Approve extends AnswerAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      return send(context, true);
    }
  }

  @Command(
      name = "deny",
      description = "Deny the tool call that a session is waiting for. The turn continues.",
      footer = "Example: rallish session deny ID")
  static final class Deny extends AnswerAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      return send(context, false);
    }
  }
}
