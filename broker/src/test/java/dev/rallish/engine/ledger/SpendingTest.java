package dev.rallish.engine.ledger;

import static dev.rallish.contract.Refusal.Kind.BUDGET_SPENT;
import static dev.rallish.contract.Refusal.Kind.INVALID;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Budget;
import dev.rallish.contract.CostReport;
import dev.rallish.contract.CostReport.By;
import dev.rallish.contract.PruneRequest;
import dev.rallish.contract.State;
import dev.rallish.engine.service.WithBroker;
import dev.rallish.engine.store.SessionLog;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.EnumSet;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SpendingTest extends WithBroker {
  private CostReport report(By by, Integer days, String project) {
    return CostReports.of(broker.services().ledger(), by, days, project, true);
  }

  private List<String> rows(By by) {
    return report(by, null, null).rows().stream()
        .map(row -> row.key() + " " + row.knownCostUsd())
        .toList();
  }

  private void spend(double usd) throws IOException {
    solo(call -> call.use(100, usd).done("Paid."));
    run();
  }

  /** Keeps the tests from crossing a real midnight, or the end of a month. */
  @BeforeEach
  void moveToNoonOnTheFirstOfAMonth() throws IOException {
    ZonedDateTime now = broker.clock.wall().atZone(ZoneId.systemDefault());
    broker.clock.advance(Duration.between(now, now.plusMonths(1).withDayOfMonth(1).withHour(12)));
  }

  @Test
  void daysAreListedInOrderAndCountedBackFromToday() throws IOException {
    Ledger ledger = broker.services().ledger();
    LocalDate first = ledger.today();
    spend(1);
    broker.clock.advance(Duration.ofDays(2));
    spend(4);

    assertThat(rows(By.DAY)).containsExactly(first + " 1", first.plusDays(2) + " 4");
    assertThat(report(By.DAY, 2, null).costUsd()).isEqualByComparingTo("4");
    assertThat(report(By.DAY, 3, null).costUsd()).isEqualByComparingTo("5");
    assertThat(CostReports.between(ledger, first, first.plusDays(1), null).knownCostUsd())
        .isEqualByComparingTo("1");
    assertThat(CostReports.between(ledger, first, first, broker.repo).turns()).isZero();
    assertThat(CostReports.between(ledger, first, first, broker.root).turns()).isOne();
    assertThat(
            CostReports.byRepository(ledger, first.plusDays(1), List.of(plain))
                .get(plain)
                .knownCostUsd())
        .isEqualByComparingTo("4");
    assertRefused(INVALID, "days is 0", () -> report(By.DAY, 0, null));
  }

  @Test
  void everyGroupingAddsUpToTheSameTotalWithTheLargestFirst() throws IOException {
    broker.preset(
        "budget: {max_turns: 3}\nroles: [%s, %s]"
            .formatted(
                broker.role("a", call -> call.use(10, 1).answer("Yours.")),
                broker.role("b", call -> call.use(10, 5).answer("Yours."))));
    run();
    sessions().turn(startRally().session().id(), turn("a", "Free."));

    assertThat(rows(By.ROLE)).containsExactly("b 5", "a 2");
    assertThat(rows(By.PROJECT)).containsExactly(plain + " 7", "(none) 0");
    for (By by : EnumSet.complementOf(EnumSet.of(By.LAYER))) {
      assertThat(
              report(by, null, null).rows().stream()
                  .map(CostReport.Row::knownCostUsd)
                  .reduce(BigDecimal.ZERO, BigDecimal::add))
          .as("by %s", by)
          .isEqualByComparingTo("7");
    }
    assertThat(report(By.ROLE, null, null).costUsd())
        .as("a live seat without usage does not make the total unknown")
        .isEqualByComparingTo("7");
    assertThat(report(By.LAYER, null, null).rows())
        .isNotEmpty()
        .allMatch(row -> row.usage().estimated());
    assertThat(report(By.ROLE, null, "plain").entries()).hasSize(3);
    assertThat(report(By.ROLE, null, plain.toString()).entries()).hasSize(3);
    assertThat(report(By.ROLE, null, "lain").entries()).isEmpty();
  }

  @Test
  void aPriceThatIsAddedLaterAppliesToEarlierTurns() throws IOException {
    solo(call -> call.useUnpriced(100_000).done("No bill."));
    run();
    assertThat(report(By.MODEL, null, null).costUsd()).isNull();
    assertThat(report(By.MODEL, null, null).unpriced()).containsExactly("solo");

    config("prices: {solo: {input: 30, output: 1}}");

    assertThat(report(By.MODEL, null, null).costUsd()).isEqualByComparingTo("3");
    assertThat(run().usage().costUsd()).isEqualByComparingTo("3");
  }

  @Test
  void whatWasSpentOutlivesARestartAndAPrune() throws IOException {
    spend(2);
    assertThat(rows(By.ROLE)).containsExactly("solo 2");
    broker.restart();
    assertThat(rows(By.ROLE)).containsExactly("solo 2");

    broker.services().history().prune(new PruneRequest(0, true, false));
    broker.restart();

    assertThat(sessions().list()).isEmpty();
    assertThat(rows(By.ROLE)).containsExactly("solo 2");
  }

  @Test
  void theTurnsBeforeADamagedLineStillCountAndADamagedArchiveIsRefused() throws IOException {
    spend(2);
    Path log =
        broker.home.sessions().resolve(sessions().list().getFirst().id()).resolve("log.jsonl");
    Files.writeString(log, "{damage\n{more\n", StandardOpenOption.APPEND);
    broker.restart();
    assertThat(rows(By.ROLE)).containsExactly("solo 2");

    Files.writeString(broker.home.ledger(), "{damage\n{more\n");
    broker.restart();
    assertThatThrownBy(() -> rows(By.ROLE))
        .hasMessageContaining("what has been spent is not known");
  }

  @Test
  void theDailyCapStopsATurnAndAllowsAResumeTheNextDay() throws IOException {
    config("caps: {daily_usd: 5}");
    spend(3);
    solo(
        call ->
            broker.agents.calls("solo").size() == 2 ? call.use(10, 2).hang() : call.done("Today."));
    SessionLog log = start();

    assertThat(broker.finish(log).detail()).startsWith("$5 has been spent today");
    assertThat(broker.agents.calls("solo").getLast().spec().maxCostUsd()).isEqualByComparingTo("2");
    assertRefused(BUDGET_SPENT, "cap", () -> resume(log, Budget.NONE));

    broker.clock.advance(Duration.ofDays(1));
    assertThat(outcome(resume(log, Budget.NONE))).isEqualTo("completed goals_met");
  }

  @Test
  void theTaskCapCountsEveryRunOfTheSameText() throws IOException {
    spend(3);
    config("caps: {task_usd: 3}");

    assertThat(run().detail()).contains("on this task");
    assertThat(broker.agents.calls("solo")).hasSize(1);
    assertThat(broker.finish(broker.start(request().task("Another"))).state())
        .isEqualTo(State.COMPLETED);
  }

  @Test
  void theMonthlyCapIsForOneProjectAndOneMonth() throws IOException {
    spend(3);
    var caps = new SharedCaps(broker.services().ledger(), broker.services().config());
    assertThat(caps.reachedIn(plain)).isEmpty();
    config("caps: {project_monthly_usd: 3, task_usd: 1}");

    broker.clock.advance(Duration.ofDays(20));
    assertThat(caps.reachedIn(plain).orElseThrow()).contains("caps.project_monthly_usd");
    assertThat(caps.reachedIn(broker.repo)).isEmpty();

    broker.clock.advance(Duration.ofDays(20));
    assertThat(caps.reachedIn(plain)).isEmpty();
  }

  @Test
  void noCapIsTrustedWhileAModelHasNoPrice() throws IOException {
    solo(
        call -> call.useUnpriced(1_000).answer("More."), "budget: {max_cost_usd: 9, max_turns: 2}");
    SessionLog log = start();
    assertThat(outcome(broker.finish(log))).isEqualTo("exhausted cost_exhausted");
    assertRefused(BUDGET_SPENT, "still not known", () -> resume(log, Budget.NONE));

    config("caps: {daily_usd: 5}");
    assertThat(run().detail()).contains("The cost of solo is not known");

    config("caps: {daily_usd: 5}\nprices: {solo: {input: 1000, output: 1}}");
    assertThat(resume(log, Budget.NONE).knownCostUsd()).isEqualByComparingTo("2");
  }
}
