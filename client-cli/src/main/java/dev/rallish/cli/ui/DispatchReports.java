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

  public static void heading(Printer printer, DispatchView view) {
    printer.say(
        Mark.HEAD,
        "#"
            + view.number()
            + " "
            + Clip.line(view.title(), 100)
            + "\n"
            + (view.branch() == null ? "" : view.branch() + ", in ")
            + view.folder());
    view.notices().forEach(notice -> printer.say(Mark.WARNING, notice));
  }

  /** The session is null unless it was followed to its end. */
  public static void outcome(
      Printer printer,
      DispatchView view,
      @Nullable SessionView session,
      List<ChangedFile> changes) {
    if (view.state().underWay()) {
      printer.hint("It runs in the background. See its progress with: rallish dispatch list");
      return;
    }
    if (session != null && session.state() != State.COMPLETED) {
      SessionReports.outcome(printer, session, changes);
      return;
    }
    if (view.review() != null) {
      printer.plain("\n" + view.review() + "\n");
    }
    if (session != null && view.kind() == DispatchView.Kind.ISSUE) {
      printer.say(Mark.OK, requireNonNullElse(session.detail(), ""));
      SessionReports.files(printer, changes, 20);
    }
    printer.say(
        view.state() == DispatchView.Stage.STOPPED ? Mark.ERROR : Mark.OK,
        requireNonNullElse(view.detail(), "")
            + (view.published() == null ? "" : "\n" + view.published()));
    if (session != null) {
      SessionReports.spent(printer, session);
    }
    if (view.hint() != null) {
      printer.hint(view.hint());
    } else if (view.published() == null) {
      printer.hint(
          "To publish it: rallish dispatch "
              + Json.word(view.kind())
              + " "
              + view.number()
              + (view.kind() == DispatchView.Kind.PR ? " --comment" : " --pr"));
    }
  }

  public static void list(Printer printer, List<DispatchView> all) {
    TextTable.print(
        printer,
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

  public static void cleaned(Printer printer, CleanResult result) {
    result.removed().forEach(name -> printer.say(Mark.OK, "Removed " + name + "."));
    result
        .kept()
        .forEach(
            kept -> printer.say(Mark.WARNING, "Kept " + kept.name() + ": " + kept.why() + "."));
    if (result.removed().isEmpty() && result.kept().isEmpty()) {
      printer.say(Mark.OK, "There is nothing to clean.");
    }
  }
}
