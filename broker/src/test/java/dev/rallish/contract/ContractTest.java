package dev.rallish.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.engine.session.SessionScenario;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContractTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-01-05T09:00:01Z",
        "2026-01-05T09:00:01.5Z",
        "0001-12-31T23:59:59.123456789Z",
        "2026-01-05T10:00:00.25+09:00",
        "2016-12-31T23:59:60Z"
      })
  void aTimeIsReadAsTheJdkReadsIt(String time) {
    assertThat(Json.read('"' + time + '"', Instant.class)).isEqualTo(Instant.parse(time));
  }

  @Test
  void aSessionHasTheFixedKeys() throws IOException {
    SessionView view =
        SessionScenario.pairReview(
                "budget: {max_turns: 20, max_tokens: 400000, deadline_minutes: 60.0}")
            .spends(7, null)
            .edits()
            .done()
            .testsPass()
            .approves()
            .view();

    assertThat(Json.write(view))
        .contains(
            "\"id\":\"s1\",\"preset\":\"test\",\"task\":\"Fix the bug\",\"repo\":\"/repo\",\"state\":\"completed\",\"reason\":\"goals_met\"",
            "\"verified\":true,\"approved\":true,\"holder\":null",
            "\"waiting_for\":null",
            "\"turns\":2,\"rejections\":0,\"last\":{\"role\":\"reviewer\",\"summary\":",
            "\"usage\":{\"input_tokens\":7,\"output_tokens\":0,\"cache_read_tokens\":0,\"cache_write_tokens\":0,\"total_tokens\":7,\"cost_usd\":null,\"estimated\":false}",
            "\"budget\":{\"max_turns\":20,\"max_tokens\":400000,\"deadline_minutes\":60}",
            "\"created_at\":\"1970-01-01T00:00:00Z\"");
    assertThat(Json.read(Json.write(view), SessionView.class)).isEqualTo(view);
  }

  @Test
  void aTurnsKeysAreAllOptional() {
    assertThat(Json.read("{\"as\":\"a\"}", TurnRequest.class).report(String::strip))
        .isEqualTo(Report.of(""));
    TurnRequest full =
        Json.read(
            "{\"status\":\"done\",\"verdict\":\"approve\",\"handoff_to\":\"b\",\"usage\":{\"total_tokens\":9,\"output_tokens\":2}}",
            TurnRequest.class);
    assertThat(full.report(String::strip))
        .isEqualTo(new Report("", Report.Status.DONE, Report.Verdict.APPROVE, "b", null));
    assertThat(full.usage()).isEqualTo(new Usage(7, 2, 0, 0, 9, null, false));
  }

  @Test
  void requestsAndAnswersSurviveTheWire() {
    var override = new StartRequest.RoleOverride("reviewer", "codex", "big", List.of("x"));
    var local =
        new StartRequest.Local("/", Map.of("A", "b"), List.of("A"), "make", List.of(override));
    List<Record> values =
        List.of(
            new StartRequest("p", List.of("a"), "t", "/r", "a", Budget.NONE, true, local),
            StartRequest.Local.NONE,
            new ResumeRequest(Budget.NONE, "n", Map.of()),
            new ForkRequest(1, null, null, null),
            new RewindRequest(0, false),
            new RewindResult(SessionScenario.solo().view(), "ref", List.of("a"), List.of(), true),
            new SayRequest("hi"),
            new PruneRequest(3, true, false),
            new TrustRequest("/r", true),
            new Output(1, "a", Output.Kind.TOOL, "ls"),
            new ChangedFile("a.png", null, null, true),
            new Health("1", 2, 3));

    assertThat(values)
        .allSatisfy(
            value -> assertThat(Json.read(Json.write(value), value.getClass())).isEqualTo(value));
    assertThatThrownBy(() -> new StartRequest.RoleOverride("reviewer", null, null, null))
        .isInstanceOf(Refusal.class);
    assertThatThrownBy(() -> Json.read("{", Health.class)).isInstanceOf(UncheckedIOException.class);
  }

  @Test
  void impossibleAmountsAreRefusedOrBounded() {
    assertThatThrownBy(() -> new Usage(-1, 0, 0, 0, 0, null, false))
        .hasMessage("input_tokens is -1");
    assertThatThrownBy(() -> SessionScenario.tokens(0, "-0.1")).hasMessage("cost_usd is -0.1");
    assertThatThrownBy(() -> new Budget(0L, null, null, null, null)).hasMessage("max_turns is 0");
    assertThatThrownBy(() -> new Budget(null, null, null, BigDecimal.ZERO, null))
        .hasMessage("deadline_minutes is 0");
    assertThatThrownBy(() -> new Budget(null, null, new BigDecimal("1e999999999"), null, null))
        .isInstanceOf(Refusal.class);
    assertThat(
            SessionScenario.tokens(Long.MAX_VALUE, "1e999999999")
                .plus(SessionScenario.tokens(Long.MAX_VALUE, "1e-999999999"))
                .totalTokens())
        .isPositive();
  }

  @Test
  void aBudgetTakesOnlyWhatItLacksFromItsDefaults() {
    var all = new Budget(1L, 2L, BigDecimal.ONE, BigDecimal.TWO, BigDecimal.TEN);

    assertThat(Budget.NONE.over(all)).isEqualTo(all);
    assertThat(all.over(new Budget(9L, 9L, BigDecimal.TEN, BigDecimal.TEN, BigDecimal.ONE)))
        .isEqualTo(all);
  }

  @ParameterizedTest
  @EnumSource
  void aRefusalKeepsItsKindOverTheWire(Refusal.Kind kind) {
    Refusal back =
        Refusal.of(
            Json.read(Json.write(new Refusal(kind, "cause", "fix").problem()), Problem.class));

    assertThat(List.of(back.kind(), back.getMessage(), back.hint()))
        .containsExactly(kind, "cause", "fix");
  }
}
