package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.ChangedFile;
import dev.rallish.contract.CleanResult;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Json;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.platform.text.Clip;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prints dispatches. */
public final class DispatchReports {
  private DispatchReports() {}

  public static void heading(Pane pane, DispatchView view) {
    pane.say(
        Mark.HEAD,
        "#"
            + view.number()
            + " "
            + Clip.line(view.title(), 100)
            + "\n"
            + (view.branch() == null ? "" : view.branch() + ", in ")
            + view.folder());
    view.notices().forEach(notice -> pane.say(Mark.WARNING, notice));
  }

  /** The session is null unless it was followed to its end. */
  public static void outcome(
      Pane pane, DispatchView view, @Nullable SessionView session, List<ChangedFile> changes) {
    if (view.state().underWay()) {
      pane.advise("It runs in the background. See its progress with: rallish dispatch list");
      return;
    }
    if (session != null && session.state() != State.COMPLETED) {
      Reports.outcome(pane, session, changes);
      return;
    }
    if (view.review() != null) {
      pane.plain("\n" + view.review() + "\n");
    }
    if (session != null && view.kind() == DispatchView.Kind.ISSUE) {
      pane.say(Mark.OK, requireNonNullElse(session.detail(), ""));
      Reports.files(pane, changes, 20);
    }
    pane.say(
        view.state() == DispatchView.Stage.STOPPED ? Mark.ERROR : Mark.OK,
        requireNonNullElse(view.detail(), "")
            + (view.published() == null ? "" : "\n" + view.published()));
    if (session != null) {
      Reports.spent(pane, session);
    }
    if (view.hint() != null) {
      pane.advise(view.hint());
    } else if (view.published() == null) {
      pane.advise(
          "To publish it: rallish dispatch "
              + Json.word(view.kind())
              + " "
              + view.number()
              + (view.kind() == DispatchView.Kind.PR ? " --comment" : " --pr"));
    }
  }

  public static void list(Pane pane, List<DispatchView> all) {
    Table.print(
        pane,
        List.of("NAME", "STATE", "SESSION", "TITLE", "NOTE"),
        all.stream()
            .map(
                view ->
                    List.of(
                        view.name(),
                        Json.word(view.state()),
                        requireNonNullElse(view.session(), ""),
                        Clip.line(view.title(), 44),
                        Clip.line(
                            requireNonNullElse(
                                view.published(), requireNonNullElse(view.detail(), "")),
                            70)))
            .toList());
  }

  public static void cleaned(Pane pane, CleanResult result) {
    result.removed().forEach(name -> pane.say(Mark.OK, "Removed " + name + "."));
    result
        .kept()
        .forEach(kept -> pane.say(Mark.WARNING, "Kept " + kept.name() + ": " + kept.why() + "."));
    if (result.removed().isEmpty() && result.kept().isEmpty()) {
      pane.say(Mark.OK, "There is nothing to clean.");
    }
  }
}
