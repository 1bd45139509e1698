package dev.rallish.contract;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A team member's results on their evaluation cases.
 *
 * @param costUsd null if part of the cost is unknown
 */
public record Evaluation(
    String member,
    int passed,
    int total,
    long totalTokens,
    @Nullable BigDecimal costUsd,
    List<Case> cases) {
  /**
   * One case.
   *
   * @param session null if the budget was spent before this case could start
   */
  public record Case(
      String name,
      boolean passed,
      @Nullable String session,
      int turns,
      long totalTokens,
      @Nullable BigDecimal costUsd) {
    public static Case skipped(String name) {
      return new Case(name, false, null, 0, 0, BigDecimal.ZERO);
    }

    /** Only the case's check decides the result. The member's own report does not. */
    public static Case of(String name, SessionView session) {
      boolean passed =
          session.turns() > 0
              && session.tests() != null
              && Boolean.TRUE.equals(session.tests().passed());
      return new Case(
          name,
          passed,
          session.id(),
          session.turns(),
          session.usage().totalTokens(),
          session.usage().costUsd());
    }
  }

  public static Evaluation of(String member, List<Case> cases) {
    return new Evaluation(
        member,
        (int) cases.stream().filter(Case::passed).count(),
        cases.size(),
        cases.stream().mapToLong(Case::totalTokens).sum(),
        cases.stream().anyMatch(each -> each.costUsd() == null)
            ? null
            : cases.stream()
                .map(each -> requireNonNull(each.costUsd()))
                .reduce(BigDecimal.ZERO, BigDecimal::add),
        cases);
  }
}
