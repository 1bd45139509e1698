package dev.rallish.cli.command.session;

import dev.rallish.cli.client.Broker;
import dev.rallish.cli.command.common.Context;
import dev.rallish.cli.ui.Mark;
import java.io.IOException;
import picocli.CommandLine.Command;

/** The answers to a tool call that waits for approval. */
final class ApprovalCommands {
  private ApprovalCommands() {}

  abstract static class AnswerAction extends SessionAction {
    final int send(Context context, boolean granted) throws IOException {
      Broker broker = context.broker();
      String call = broker.session(id).waitingAbout();
      return answer(
          context,
          broker.answer(id, granted),
          out -> out.say(Mark.OK, (granted ? "Approved " : "Denied ") + call));
    }
  }

  @Command(
      name = "approve",
      description = "Approve the tool call that a session is waiting for.",
      footer = "Example: rallish session approve ID")
  static final class Approve extends AnswerAction {
    @Override
    protected int run(Context context) throws IOException {
      return send(context, true);
    }
  }

  @Command(
      name = "deny",
      description = "Deny the tool call that a session is waiting for. The turn continues.",
      footer = "Example: rallish session deny ID")
  static final class Deny extends AnswerAction {
    @Override
    protected int run(Context context) throws IOException {
      return send(context, false);
    }
  }
}
