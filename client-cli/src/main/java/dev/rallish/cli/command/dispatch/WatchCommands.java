package dev.rallish.cli.command.dispatch;

import dev.rallish.cli.client.ProjectClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.AgentFlags;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.RepoAction;
import dev.rallish.cli.command.common.TestFlag;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.Printer;
import dev.rallish.cli.ui.ProjectReports;
import dev.rallish.cli.ui.RunReports;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.WatchRequest;
import dev.rallish.contract.WatchView;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "watch",
    description = "Keep looking for issues, tasks and failing pull requests, and work on them.",
    footer = "Example: rallish watch --execute --pr --interval 10m",
    synopsisSubcommandLabel = "[COMMAND]",
    subcommands = {WatchCommands.ListAll.class, WatchCommands.Log.class, WatchCommands.Stop.class})
public final class WatchCommands extends RepoAction {
  private static final Pattern INTERVAL = Pattern.compile("(\\d{1,5}(?:\\.\\d{1,6})?)([smh]?)");

  @Option(
      names = "--interval",
      paramLabel = "TIME",
      description = "The time between rounds: minutes, or a time such as 30s or 2h. Default: 10m.")
  @Nullable String interval;

  @Option(names = "--once", description = "Run one round, and exit.")
  boolean once;

  @Option(names = "--execute", description = "Work on what is found. This pushes claims to origin.")
  boolean execute;

  @Option(
      names = "--pr",
      negatable = true,
      description = "Push the work, and open draft pull requests. Default: config dispatch.pr.")
  @Nullable Boolean pr;

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "How many items a round works on in parallel. Default: 1.")
  @Nullable Integer limit;

  @Option(
      names = "--label",
      paramLabel = "L",
      description = "The label of the issues to take. Default: squad.")
  @Nullable String label;

  @Option(
      names = "--preset",
      paramLabel = "P",
      completionCandidates = CompletionCandidates.BuiltIns.class,
      description = "Default: dispatch for issues, pair-review for tasks.")
  @Nullable String preset;

  @Mixin TestFlag test = new TestFlag();

  @Mixin AgentFlags agents = new AgentFlags();
  @Mixin BudgetFlags budget = new BudgetFlags();

  @Option(
      names = "--detach",
      description = "Run it in the daemon, where it continues after a restart.")
  boolean detach;

  @Override
  protected int run(CommandContext context) throws IOException {
    var request =
        new WatchRequest(
            seconds(),
            once,
            execute,
            detach,
            limit,
            label,
            preset,
            pr,
            budget.budget(),
            agents.local(context.invocation(), test.command));
    Path folder = folder(context);
    var ctrlC = new CompletableFuture<Void>();
    context.invocation().signals().accept("INT", () -> ctrlC.complete(null));
    ProjectClient client = context.brokerOfThisVersion().projects();
    WatchView started = client.watch(folder, request);
    Printer err = context.ui().err();
    if (detach) {
      return printResult(
          context,
          started,
          out -> {
            out.say(Mark.OK, "The daemon is watching " + started.repo() + ".");
            out.hint("Follow it with rallish watch log, and end it with: rallish watch stop");
          });
    }
    if (!once) {
      err.say(
          Mark.HEAD,
          "Watching "
              + started.repo()
              + (execute ? "" : ", without --execute")
              + ". Ctrl-C ends it.");
    }
    var _ = ctrlC.thenRunAsync(() -> stop(client, folder, err), Thread::startVirtualThread);
    WatchView ended =
        client.followWatch(
            folder,
            true,
            news -> {
              if (!once || news.kind() != RunNews.Kind.TURN) {
                RunReports.progress(err, news);
              }
            });
    printResult(context, ended, out -> ProjectReports.round(out, ended));
    return ctrlC.isDone()
        ? ExitCodes.INTERRUPTED
        : once && ended.last() != null ? exit(ended.last()) : ExitCodes.INCOMPLETE;
  }

  private static int exit(WatchView.Round round) {
    List<WatchView.Result> results = round.items().stream().map(WatchView.Item::result).toList();
    return !round.problems().isEmpty() || results.contains(WatchView.Result.FAILED)
        ? ExitCodes.FAILED
        : results.contains(WatchView.Result.NEEDS_HUMAN) ? ExitCodes.INCOMPLETE : ExitCodes.DONE;
  }

  private static void stop(ProjectClient client, Path folder, Printer err) {
    try {
      client.stopWatch(folder);
    } catch (IOException | Refusal e) {
      err.say(Mark.ERROR, "Could not stop the watch: " + e.getMessage());
    }
  }

  private @Nullable Integer seconds() {
    if (interval == null) {
      return null;
    }
    Matcher parts = INTERVAL.matcher(interval.strip().toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw Refusal.invalid(
          "--interval is \"" + Clip.line(interval, 40) + "\"",
          "Give minutes, or a time such as 30s, 10m or 2h.");
    }
    return (int)
        Math.round(
            Double.parseDouble(parts.group(1))
                * (parts.group(2).equals("s") ? 1 : parts.group(2).equals("h") ? 3_600 : 60));
  }

  @Command(
      name = "list",
      description = "List the watches of all repositories.",
      footer = "Example: rallish watch list")
  static final class ListAll extends Action {
    @Override
    protected int run(CommandContext context) throws IOException {
      List<WatchView> watches = context.broker().projects().watches();
      if (watches.isEmpty() && !json) {
        context.ui().err().hint("Nothing is being watched. Start with: rallish watch --detach");
        return ExitCodes.DONE;
      }
      return printResult(context, watches, out -> ProjectReports.watches(out, watches));
    }
  }

  @Command(
      name = "log",
      description = "Show what the watch has done since the daemon started, and follow it.",
      footer = "Example: rallish watch log")
  static final class Log extends RepoAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      WatchView ended =
          context
              .broker()
              .projects()
              .followWatch(
                  folder(context),
                  false,
                  news ->
                      RunReports.progress(json ? context.ui().err() : context.ui().out(), news));
      return printResult(context, ended, out -> out.say(Mark.OK, "The watch has ended."));
    }
  }

  @Command(
      name = "stop",
      description = "End the watch. Its sessions stay resumable, and its claims are released.",
      footer = "Example: rallish watch stop")
  static final class Stop extends RepoAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      WatchView ended = context.broker().projects().stopWatch(folder(context));
      return printResult(
          context, ended, out -> out.say(Mark.OK, ended.repo() + " is no longer watched."));
    }
  }
}
