package dev.rallish.cli.command.a2a;

import dev.rallish.adapters.a2a.Card;
import dev.rallish.adapters.a2a.Peer;
import dev.rallish.adapters.a2a.PeerTrouble;
import dev.rallish.adapters.a2a.Reply;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Part;
import dev.rallish.adapters.a2a.wire.TaskState;
import dev.rallish.adapters.a2a.wire.Update;
import dev.rallish.adapters.a2a.wire.Update.Task;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.Seconds;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.Printer;
import dev.rallish.cli.ui.TextTable;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.service.TextLimits;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URI;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "a2a",
    description = "Try any A2A agent.",
    synopsisSubcommandLabel = "COMMAND",
    footer = "Example: rallish a2a card http://127.0.0.1:9000",
    subcommands = {A2aCommands.ShowCard.class, A2aCommands.Send.class})
public final class A2aCommands {
  abstract static class PeerAction extends Action {
    @Parameters(
        index = "0",
        paramLabel = "URL",
        description = "The agent's address, or the address of its card.")
    String url = "";

    @Option(
        names = "--token-env",
        paramLabel = "NAME",
        description = "The variable that holds the credential.")
    @Nullable String tokenVariable;

    abstract int run(CommandContext context, Peer peer) throws IOException, PeerTrouble;

    @Override
    protected final int run(CommandContext context) throws IOException {
      URI address =
          Card.address(url)
              .orElseThrow(
                  () ->
                      Refusal.invalid(
                          "the address is not valid",
                          "Give an http or https URL without a password, such as http://127.0.0.1:9000."));
      String credential =
          tokenVariable == null ? null : context.invocation().environment().get(tokenVariable);
      if (tokenVariable != null && credential == null) {
        throw Refusal.invalid(
            "the variable that --token-env names is not set", "Give its name, not its value.");
      }
      try (var peer = new Peer(address, credential)) {
        return run(context, peer);
      } catch (PeerTrouble e) {
        throw Refusal.failed(
            String.valueOf(e.getMessage()),
            e.kind() == PeerTrouble.Kind.UNAUTHORIZED
                ? "Put the credential in an environment variable, and pass its name with --token-env."
                : "Check the address, and that the agent is running.");
      }
    }
  }

  @Command(
      name = "card",
      description = "Show an agent's card.",
      footer = "Example: rallish a2a card http://127.0.0.1:9000")
  static final class ShowCard extends PeerAction {
    @Override
    int run(CommandContext context, Peer peer) throws PeerTrouble {
      Card card = peer.card();
      return printResult(
          context,
          card.json(),
          out -> {
            out.say(
                Mark.HEAD,
                card.json().path("name").asText()
                    + " "
                    + card.json().path("version").asText()
                    + "\n"
                    + card.json().path("description").asText()
                    + "\nA2A "
                    + card.dialects().getFirst().version
                    + " over "
                    + (card.rest() ? "HTTP+JSON" : "JSON-RPC")
                    + " at "
                    + card.endpoint()
                    + (card.streams() ? ", streaming" : ", not streaming"));
            TextTable.print(
                out,
                List.of("SKILL", "ABOUT"),
                card.json()
                    .path("skills")
                    .valueStream()
                    .map(
                        skill ->
                            List.of(
                                Clip.line(skill.path("id").asText(), 40),
                                Clip.line(skill.path("description").asText(), 120)))
                    .toList());
          });
    }
  }

  @Command(
      name = "send",
      description = "Send an agent a message, and print its answer. Ctrl-C cancels the task.",
      footer = "Example: rallish a2a send http://127.0.0.1:9000 \"What does this error mean?\"")
  static final class Send extends PeerAction {
    @Parameters(
        index = "1",
        paramLabel = "TEXT",
        description = "The message, or - to read it from stdin.")
    String text = "";

    @Option(
        names = {"--skill", "--preset"},
        paramLabel = "ID",
        description = "The skill to ask for. The skills of a rallish server are its presets.")
    @Nullable String skill;

    @Option(
        names = "--task",
        paramLabel = "ID",
        description = "Answer a task that asked for input.")
    String task = "";

    @Option(
        names = "--context",
        paramLabel = "ID",
        description = "Continue in the context of an earlier task.")
    String contextId = "";

    @Option(
        names = "--timeout",
        paramLabel = "SECONDS",
        description = "Cancel the task after this long, and exit with 4.")
    @Nullable BigDecimal timeout;

    private volatile int stoppedWith = ExitCodes.DONE;
    private String lastStatusLine = "";

    @Override
    int run(CommandContext context, Peer peer) throws IOException, PeerTrouble {
      var message =
          new Update.Message(
              UUID.randomUUID().toString(),
              true,
              List.of(new Part.Text(context.text(text, TextLimits.MAX_TASK_CHARS))),
              task,
              contextId,
              Peer.metadata(skill));
      List.of("INT", "TERM", "HUP")
          .forEach(
              signal ->
                  context
                      .invocation()
                      .signals()
                      .accept(signal, () -> stop(peer, ExitCodes.INTERRUPTED)));
      if (timeout != null) {
        CompletableFuture.delayedExecutor(
                Seconds.of("--timeout", timeout).toMillis(), TimeUnit.MILLISECONDS)
            .execute(() -> stop(peer, ExitCodes.NOT_NOW));
      }
      try {
        return report(context, peer.ask(message, update -> show(context.ui().err(), update)));
      } catch (PeerTrouble e) {
        if (stoppedWith == ExitCodes.DONE) {
          throw e;
        }
        context
            .ui()
            .err()
            .say(
                Mark.WARNING,
                (stoppedWith == ExitCodes.NOT_NOW ? "The time is up" : "Interrupted")
                    + ". If the agent had sent a task id, it was asked to cancel that task.");
        return stoppedWith;
      }
    }

    private void stop(Peer peer, int code) {
      stoppedWith = code;
      peer.close();
    }

    private void show(Printer err, Update update) {
      Update.Status status =
          update instanceof Update.StatusChanged change
              ? change.status()
              : update instanceof Task whole ? whole.status() : null;
      if (status != null && status.state().active()) {
        String line =
            status.state().word()
                + (status.message() == null
                    ? ""
                    : ": " + Clip.line(Part.textOf(status.message().parts()), 200));
        if (!line.equals(lastStatusLine)) {
          err.say(Mark.STEP, line);
        }
        lastStatusLine = line;
      }
    }

    private int report(CommandContext context, Task ended) {
      TaskState state = ended.status().state();
      String words = new Reply(ended).text();
      boolean answered = state == TaskState.COMPLETED || state == TaskState.INPUT_REQUIRED;
      printResult(
          context,
          new Encoder(Dialect.V1).task(ended),
          out -> {
            if (answered) {
              out.plain(words);
            }
          });
      Printer err = context.ui().err();
      err.say(
          state == TaskState.COMPLETED ? Mark.OK : answered ? Mark.WARNING : Mark.ERROR,
          state.word()
              + (ended.contextId().isEmpty() ? "" : ", in context " + ended.contextId())
              + (answered || words.isEmpty() ? "" : "\n" + words));
      if (state == TaskState.INPUT_REQUIRED) {
        err.hint(
            "Answer it: rallish a2a send "
                + Words.quoted(url)
                + " --task="
                + Words.quoted(ended.id())
                + " \"...\"");
      }
      return switch (state) {
        case COMPLETED -> ExitCodes.DONE;
        case INPUT_REQUIRED, AUTH_REQUIRED, CANCELED -> ExitCodes.INCOMPLETE;
        default -> ExitCodes.FAILED;
      };
    }
  }
}
