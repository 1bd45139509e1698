package dev.rallish.jobs.boardrun;

import dev.rallish.contract.Budget;
import dev.rallish.engine.runner.Shell;
import dev.rallish.engine.service.Terms;
import dev.rallish.engine.session.Command;
import dev.rallish.jobs.checkout.Integration;
import dev.rallish.jobs.checkout.TaskCheckout;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.board.BoardFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;

/**
 * What the tasks of one run share.
 *
 * @param halt completes when the run must stop at once
 */
record Site(
    String id,
    Works works,
    Orders orders,
    Terms terms,
    BoardFile board,
    Integration integration,
    Shell shell,
    Purse purse,
    Bulletin bulletin,
    CompletableFuture<Command.Stop> halt) {
  private static final Duration SETUP_LIMIT = Duration.ofMinutes(20);

  /** Runs the set-up command in a checkout, and says what went wrong with it. */
  Optional<Fault> setUp(Path folder) throws IOException {
    String command = orders.setup();
    return command == null
        ? Optional.empty()
        : check("The set-up command", command, folder, SETUP_LIMIT);
  }

  Optional<Fault> test(String command, Path folder) throws IOException {
    return check(
        "The test command", command, folder, Budget.duration(terms.rules().testTimeoutMinutes()));
  }

  private Optional<Fault> check(String what, String command, Path folder, Duration limit)
      throws IOException {
    Shell.Result result =
        shell.run(command, folder, Map.of("RALLISH_REPO", orders.root().toString()), limit, halt);
    if (!result.passed() && halt.isDone()) {
      throw new CancellationException();
    }
    String shown = Clip.line(shell.environment().redactor().redact(command), 200);
    return result.passed()
        ? Optional.empty()
        : Optional.of(new Fault(what + " `" + shown + "` fails", result.output()));
  }

  TaskCheckout checkout(String task) {
    return integration.checkout(task, works.tools().workspaces().exclusions());
  }
}
