package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Json;
import dev.rallish.contract.Overview;
import dev.rallish.contract.SessionView;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The lines of the terminal's dashboard, on the screen and in a pipe. */
public final class DashboardRows {
  private DashboardRows() {}

  /**
   * A session, task or dispatch on the dashboard.
   *
   * @param session the session that Enter follows
   */
  public record Row(
      Section section,
      String id,
      String state,
      String project,
      String progress,
      String title,
      String detail,
      @Nullable String session,
      @Nullable String repo) {
    public boolean dispatch() {
      return section == Section.DISPATCHES
          || (section == Section.NEEDS_YOU && state.equals("dispatch"));
    }

    public boolean sameAs(Row other) {
      return section == other.section && id.equals(other.id) && Objects.equals(repo, other.repo);
    }
  }

  /** In the order in which they are shown. */
  public enum Section {
    NEEDS_YOU,
    RUNNING,
    DISPATCHES,
    RECENT
  }

  public static List<Row> of(Overview overview) {
    var rows = new ArrayList<Row>();
    for (Overview.Need need : overview.needs()) {
      boolean session = need.kind() != Overview.Kind.TASK && need.kind() != Overview.Kind.DISPATCH;
      rows.add(
          new Row(
              Section.NEEDS_YOU,
              need.id(),
              Json.word(need.kind()),
              project(overview, need.repo()),
              "",
              need.title(),
              need.detail(),
              session ? need.id() : sessionOf(need, overview),
              need.repo()));
    }
    for (SessionView session : overview.running()) {
      rows.add(
          row(
              Section.RUNNING,
              overview,
              session,
              session.activity() == SessionView.Activity.TESTS
                  ? "tests"
                  : String.valueOf(session.holder()),
              overview.doing().getOrDefault(session.id(), SessionReports.activity(session))));
    }
    for (DispatchView view : overview.dispatches()) {
      rows.add(
          new Row(
              Section.DISPATCHES,
              view.name(),
              Json.word(view.state()),
              project(overview, view.repo()),
              "",
              view.title(),
              requireNonNullElse(view.published(), requireNonNullElse(view.detail(), "")),
              view.session(),
              view.repo()));
    }
    overview.recent().stream()
        .filter(
            session -> overview.needs().stream().noneMatch(need -> need.id().equals(session.id())))
        .forEach(
            session ->
                rows.add(
                    row(
                        Section.RECENT,
                        overview,
                        session,
                        Json.word(session.state()),
                        requireNonNullElse(session.detail(), ""))));
    return rows;
  }

  private static @Nullable String sessionOf(Overview.Need need, Overview overview) {
    return overview.dispatches().stream()
        .filter(view -> view.name().equals(need.id()) && view.repo().equals(need.repo()))
        .findFirst()
        .map(DispatchView::session)
        .orElse(null);
  }

  private static Row row(
      Section section, Overview overview, SessionView session, String state, String detail) {
    Long most = session.budget().maxTurns();
    String progress =
        (session.turns() + (most == null ? "" : "/" + most))
            + " "
            + Formats.tokens(session.usage().totalTokens())
            + " "
            + Formats.shortCost(session.usage().costUsd(), session.knownCostUsd());
    return new Row(
        section,
        session.id(),
        state,
        project(overview, session.repo()),
        progress,
        session.task(),
        detail,
        session.id(),
        session.repo());
  }

  private static String project(Overview overview, @Nullable String repo) {
    return overview.projects().stream()
        .filter(place -> repo != null && Path.of(repo).startsWith(place.path()))
        .max(Comparator.comparingInt(place -> place.path().length()))
        .map(Overview.Place::name)
        .orElse("");
  }

  /** The command that the user should run next for this row. */
  static String advice(Row row) {
    String id = row.id();
    return row.section() != Section.NEEDS_YOU
        ? ""
        : switch (Overview.Kind.valueOf(row.state().toUpperCase(Locale.ROOT))) {
          case APPROVAL -> SessionReports.howToAnswer(id);
          case QUESTION, STUCK -> "rallish session resume " + id + " --note TEXT";
          case SEAT -> "rallish rally status --session-id " + id;
          case BUDGET -> "rallish session show " + id;
          case CAP, INTERRUPTED, FAILED -> "rallish session resume " + id;
          case TASK ->
              "rallish task show " + id + " --repo " + Words.quoted(String.valueOf(row.repo()));
          case DISPATCH ->
              "rallish dispatch "
                  + id.replace("rally-pr-", "pr ").replace("rally-", "issue ")
                  + " --repo "
                  + Words.quoted(String.valueOf(row.repo()));
        };
  }

  public static void print(Printer printer, Overview overview) {
    TextTable.print(
        printer,
        List.of("WHAT", "ID", "STATE", "PROJECT", "TURNS, TOKENS, COST", "TITLE"),
        of(overview).stream()
            .map(
                row ->
                    List.of(
                        Json.word(row.section()),
                        row.id(),
                        row.state(),
                        Clip.line(row.project(), 24),
                        row.progress(),
                        Clip.line(row.title(), 60)))
            .toList());
  }
}
