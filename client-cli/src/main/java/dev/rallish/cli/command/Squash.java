package dev.rallish.cli.command;

import static java.util.Objects.requireNonNull;

import dev.rallish.cli.client.Broker;
import dev.rallish.cli.io.Invocation;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.service.Limits;
import dev.rallish.session.Engine;
import dev.rallish.text.Clip;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "squash",
    description = "Run agents headless on a task, until the goals hold or a budget is spent.",
    footer = "Example: rallish squash --preset pair-review --task \"Make the failing test pass\"")
final class Squash extends Action {
  @Option(
      names = "--preset",
      paramLabel = "P",
      completionCandidates = Candidates.BuiltIns.class,
      description = "A preset's name or path. Default: pair-review.")
  String preset = "pair-review";

  @Option(names = "--task", paramLabel = "TEXT", description = "What the agents should do.")
  @Nullable String task;

  @Option(
      names = "--task-file",
      paramLabel = "FILE",
      description = "Read the task from a file, or from stdin with -.")
  @Nullable String taskFile;

  @Option(
      names = "--repo",
      paramLabel = "DIR",
      description = "Where they work. Default: this folder.")
  String repo = ".";

  @Option(
      names = "--test",
      paramLabel = "CMD",
      description = "The test command. Default: the preset's, or a guess.")
  @Nullable String test;

  @Option(
      names = "--role",
      paramLabel = "ID=RUNTIME[:MODEL]",
      description = "Seat another runtime or model in a role.")
  List<String> roles = new ArrayList<>();

  @Mixin BudgetFlags budget = new BudgetFlags();

  @Option(
      names = "--env",
      paramLabel = "NAME",
      description = "Pass this variable on to the agents and the tests.")
  List<String> env = new ArrayList<>();

  @Option(
      names = "--worktree",
      description = "Work in a new git worktree, and leave this checkout alone.")
  boolean worktree;

  @Option(names = "--detach", description = "Print the session's id and return.")
  boolean detach;

  @Override
  int run(Context context) throws IOException {
    Invocation invocation = context.invocation();
    if (env.stream().anyMatch(name -> name.contains("="))) {
      throw Refusal.invalid(
          "--env takes the name of a variable, not its value",
          "Set it in your shell, as in NAME=value rallish squash --env NAME ...");
    }
    var local =
        new StartRequest.Local(
            invocation.cwd().toString(),
            invocation.environment(),
            env,
            test,
            roles.stream().map(Squash::override).toList());
    var request =
        new StartRequest(
            preset,
            null,
            task(context),
            context.path(repo).toString(),
            null,
            budget.budget(),
            worktree,
            local);
    Broker broker = context.brokerOfThisVersion();
    return new Follower(context, broker, json)
        .own(() -> broker.start(request), Instant.MIN, detach);
  }

  private String task(Context context) throws IOException {
    if ((task == null) == (taskFile == null)) {
      throw Refusal.invalid(
          task == null ? "there is no task" : "the task is given twice",
          "Give either --task TEXT or --task-file FILE.");
    }
    String text =
        task != null ? task : context.read(requireNonNull(taskFile), Limits.MAX_TASK_CHARS);
    if (text.isBlank()) {
      throw Refusal.invalid("the task is empty", "Say what the agents should do.");
    }
    return text;
  }

  private static StartRequest.RoleOverride override(String typed) {
    String[] parts = typed.split("=", 2);
    if (parts.length < 2 || parts[1].isBlank()) {
      throw Refusal.invalid(
          "--role is \"" + Clip.line(typed, 60) + "\"",
          "Write it as ID=RUNTIME or ID=RUNTIME:MODEL, such as reviewer=codex.");
    }
    Engine engine = Engine.parse(parts[1]);
    return new StartRequest.RoleOverride(parts[0], engine.runtime(), engine.model(), null);
  }
}
