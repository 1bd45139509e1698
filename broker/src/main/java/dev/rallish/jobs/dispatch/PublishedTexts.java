package dev.rallish.jobs.dispatch;

import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.SessionViews;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** What rallish writes to git and GitHub. */
final class PublishedTexts {
  private static final int MAX_SLUG_CHARS = 40;
  private static final int MAX_SUMMARY_CHARS = 6_000;
  private static final int MAX_REVIEW_CHARS = 60_000;

  /**
   * After each of these, a zero-width space keeps GitHub from notifying somebody, loading an image
   * or reading a tag.
   */
  private static final Pattern ACTIVE_MARKUP =
      Pattern.compile("@(?=\\w)|!(?=\\[)|<(?=[a-zA-Z/!])|&(?=#|commat)");

  /** In a commit, these would close another issue. */
  private static final Pattern CLOSING =
      Pattern.compile(
          "(?i)\\b(close[sd]?|fix(?:e[sd])?|resolve[sd]?)(?=:?\\s+(?:\\S*#\\d|GH-\\d|https?://))");

  private PublishedTexts() {}

  /** Lower-case ASCII words from the title, if it has any. */
  static Optional<String> slug(String title) {
    String words =
        Normalizer.normalize(Clip.head(title, 1_000), Normalizer.Form.NFKD)
            .replaceAll("\\p{M}", "")
            .toLowerCase(Locale.ROOT)
            .replaceAll("[^a-z0-9]+", "-")
            .replaceFirst("^-", "");
    String cut =
        words.length() <= MAX_SLUG_CHARS
            ? words
            : words.substring(0, MAX_SLUG_CHARS + 1).replaceFirst("(-[^-]*|.)$", "");
    return Optional.of(cut.replaceFirst("-$", "")).filter(slug -> !slug.isEmpty());
  }

  static String title(DispatchRecord.Subject issue) {
    String title = withoutClosingKeywords(Clip.line(issue.title(), 200));
    return title.isEmpty() ? "Resolve issue " + issue.number() : title;
  }

  static String commit(DispatchRecord.Subject issue, Session session) {
    return (title(issue) + "\n\n" + withoutClosingKeywords(summary(session, false))).strip()
        + "\n\nIssue: #"
        + issue.number()
        + "\nSession: "
        + session.id()
        + "\n";
  }

  private static String withoutClosingKeywords(String text) {
    return CLOSING.matcher(text).replaceAll("$1 -");
  }

  static String leftOut(List<String> paths) {
    return paths.isEmpty()
        ? ""
        : " Not in the commit: " + Clip.line(String.join(", ", paths), 300) + ".";
  }

  static String pullRequest(DispatchRecord.Subject issue, Session session, List<String> leftOut) {
    SessionView view = SessionViews.of(session);
    SessionView.Tests tests = view.tests();
    String tested =
        tests == null
            ? "No test command was found, so nothing is verified."
            : (tests.passed() == null
                    ? "Not run on these files"
                    : tests.passed() ? "They pass, as run by rallish on these files" : "They FAIL")
                + ":\n\n"
                + Prompts.fenced("text", tests.command());
    String reviewed =
        view.approved()
            ? "Approved by an agent that did not write it.\n\n"
                + Prompts.fenced("text", summary(session, true))
            : "No agent has approved it.";
    return GitHubQuotes.text("pull-request.md")
        .formatted(
            issue.number(),
            Prompts.fenced("text", summary(session, false)),
            tested
                + (leftOut.isEmpty()
                    ? ""
                    : "\n\nThese files were in the worktree too, and are not in the commit:\n\n"
                        + Prompts.fenced("text", Clip.head(String.join("\n", leftOut), 2_000))),
            reviewed,
            cost(view));
  }

  static String review(String text, Session session) {
    return ACTIVE_MARKUP.matcher(Clip.head(text, MAX_REVIEW_CHARS)).replaceAll("$0\u200B")
        + "\n\n---\nAn agent's review, through rallish. "
        + cost(SessionViews.of(session));
  }

  private static String cost(SessionView view) {
    BigDecimal usd = view.usage().costUsd();
    return (usd == null ? "Cost not known" : "$" + usd.setScale(2, RoundingMode.UP))
        + ", for "
        + (view.usage().estimated() ? "about " : "")
        + Words.count(view.usage().totalTokens(), "token")
        + " in "
        + Words.count(view.turns(), "turn")
        + " on "
        + Words.list(
            view.roles().stream().map(SessionView.RoleView::runtime).distinct().toList(), "and")
        + " "
        + signature(view.id())
        + ".";
  }

  /** The text that identifies a session's own pull request or review. */
  static String signature(String session) {
    return "(session " + session + ")";
  }

  /** The last summary of whoever approved, or else of whoever did the work. */
  private static String summary(Session session, boolean ofReview) {
    return session.recentTurns().turns().reversed().stream()
        .filter(
            turn ->
                ofReview
                    ? turn.report().verdict() == Report.Verdict.APPROVE
                    : session.plan().role(turn.role()).doesWork())
        .map(turn -> Clip.head(turn.report().summary().strip(), MAX_SUMMARY_CHARS))
        .filter(summary -> !summary.isEmpty())
        .findFirst()
        .orElse("No summary was given.");
  }
}
