package dev.rallish.engine.runner;

import static java.util.Objects.requireNonNull;

import dev.rallish.adapters.process.ChildProcess;
import dev.rallish.adapters.process.Tail;
import dev.rallish.contract.Budget;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Rules;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.TestRun;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.workspace.Fingerprints;
import dev.rallish.platform.workspace.Workspace;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The broker's own run of the test command. */
final class TestStep {

  private final StepContext context;
  private Set<String> rewrittenLastTime = Set.of();

  TestStep(StepContext context) {
    this.context = context;
  }

  void execute() throws IOException, InterruptedException {
    Session session = context.log().session();
    Rules rules = session.plan().rules();
    String tree = context.snapshot(session.baton().turns() + "-tested");
    var output = new Tail(Shell.OUTPUT_TAIL_CHARS);
    var environment = new HashMap<>(context.environment().with(session.plan().env()));
    environment.put("RALLISH_SESSION", session.id());
    List<String> command = Shell.line(requireNonNull(rules.testCommand()));

    long start = System.nanoTime();
    StepSupervisor.Outcome<Integer> outcome;
    try (ChildProcess tests =
        context.tools().launcher().start(command, context.folder(), environment, output::append)) {
      tests.closeInput();
      outcome =
          context
              .supervisor()
              .supervise(
                  tests.exit()::join,
                  tests::close,
                  Budget.duration(rules.testTimeoutMinutes()),
                  null,
                  false);
    }
    long millis = Duration.ofNanos(System.nanoTime() - start).toMillis();

    String after = context.workspace().tree(session.metadata().artifacts());
    List<Workspace.Change> changes =
        after.equals(tree) ? List.of() : context.workspace().changes(tree, after);
    Map<String, String> made = artifacts(session, changes);
    if (outcome.cutoff() == StepSupervisor.Cutoff.STOP
        || outcome.cutoff() == StepSupervisor.Cutoff.BUDGET) {
      context.log().submit(new Command.AbortTests(made));
      return;
    }
    if (outcome.cutoff() == StepSupervisor.Cutoff.TIMEOUT) {
      output.append(
          "\nrallish stopped the tests after "
              + rules.testTimeoutMinutes()
              + " minutes (test_timeout_minutes).");
    }
    Integer exitCode = outcome.cutoff() == null ? outcome.result() : null;
    String text = Shell.readable(output, context.redactor());
    var result = new TestRun(tree, exitCode != null && exitCode == 0, exitCode, text, millis);
    context
        .log()
        .submit(new Command.RecordTests(result, treeAfter(session, tree, made, changes), made));
  }

  /**
   * The files that the test run created. Such a file becomes part of the tree when anybody else
   * changes it; otherwise an agent could secretly edit a test snapshot. Only a file that a later
   * run rewrites is always treated as output.
   */
  private Map<String, String> artifacts(Session session, List<Workspace.Change> changes) {
    var made = new HashMap<String, String>();
    for (Workspace.Change change : changes) {
      if (session.metadata().artifacts().containsKey(change.path())) {
        made.put(change.path(), Fingerprints.ANY);
      } else if (change.kind() == Workspace.Kind.ADDED) {
        made.put(change.path(), Fingerprints.of(context.folder().resolve(change.path())));
      }
    }
    return made;
  }

  /**
   * A file that changed while the tests ran has not been tested or reviewed as it is. But a file
   * that every run rewrites would keep the session from ever ending, so the change is accepted the
   * second time.
   */
  private String treeAfter(
      Session session, String tested, Map<String, String> made, List<Workspace.Change> changes) {
    List<String> rewritten =
        changes.stream()
            .filter(change -> change.kind() != Workspace.Kind.ADDED)
            .map(Workspace.Change::path)
            .toList();
    boolean rewrittenAgain = rewrittenLastTime.containsAll(rewritten);
    rewrittenLastTime = Set.copyOf(rewritten);
    if (!rewritten.isEmpty()) {
      context
          .log()
          .submit(
              new Command.Notify(
                  (rewrittenAgain
                          ? "Each test run rewrites these files, so they differ from what was tested and reviewed: "
                          : "These files changed while the tests ran: ")
                      + Clip.line(context.redactor().redact(String.join(", ", rewritten)), 300)));
    }
    if (rewrittenAgain) {
      return tested;
    }
    var artifacts = new HashMap<>(session.metadata().artifacts());
    artifacts.putAll(made);
    String after = context.workspace().tree(artifacts);
    context.workspace().keep(Workspaces.nameOf(session.baton().turns() + "-tested", after), after);
    return after;
  }
}
