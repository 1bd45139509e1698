package dev.rallish.engine.runner;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.Subscription;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Asks a person to approve one attempt's tool calls, one at a time. A call is denied if nobody
 * answers in time.
 */
final class ToolApprovals implements AutoCloseable {
  private final StepContext context;
  private final ExecutorService executor =
      Executors.newSingleThreadExecutor(Thread.ofVirtual().factory());
  private volatile boolean closed;
  private volatile @Nullable Subscription waiting;

  ToolApprovals(StepContext context) {
    this.context = context;
  }

  /** Returns at once. The answer comes on another thread. */
  void ask(String call, Consumer<Boolean> answer) {
    executor.execute(
        () -> {
          try (Subscription changes = context.log().subscribe(false)) {
            waiting = changes;
            answer.accept(!closed && granted(call, changes));
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          } catch (Refusal e) {
            answer.accept(false);
          }
        });
  }

  private boolean granted(String call, Subscription changes) throws InterruptedException {
    Duration limit =
        Budget.duration(context.tools().config().lastValid().waits().approvalMinutes());
    long end = System.nanoTime() + limit.toNanos();
    Session session =
        context
            .log()
            .submit(new Command.AskApproval(call, context.tools().clock().wall().plus(limit)));
    while (session.hold() != null && !closed) {
      Duration left = Duration.ofNanos(end - System.nanoTime());
      if (left.isPositive()) {
        changes.awaitChange(left.plusMillis(1));
      } else {
        denyAfterTimeout();
      }
      session = context.log().session();
    }
    return !closed && session.metadata().granted();
  }

  private void denyAfterTimeout() {
    try {
      context.log().submit(new Command.Answer(false, "Nobody answered in time."));
    } catch (Refusal e) {
      // NOT_NOW means that a person answered at the same moment.
      if (e.kind() != Refusal.Kind.NOT_NOW) {
        throw e;
      }
    }
  }

  @Override
  public void close() {
    closed = true;
    Optional.ofNullable(waiting).ifPresent(Subscription::wake);
    executor.close();
  }
}
