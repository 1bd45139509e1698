package dev.rallish.engine.prompt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.ChangedFile;
import dev.rallish.contract.Report;
import dev.rallish.engine.session.AbortCause;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.SessionScenario;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PromptsTest {
  private static final PromptChanges DIFF =
      new PromptChanges(
          List.of(new ChangedFile("src/a.js", 3, 1, true)),
          new PromptChanges.Diff("/home/changes.diff", "+fixed ``` it\n", List.of()));

  private static String prompt(SessionScenario scenario, PromptChanges changes) {
    return new Prompts().turn(scenario.session(), changes).text();
  }

  @Test
  void aReviewerGetsTheTaskTheNewsTheDiffAndTheRightToApprove() {
    String prompt =
        prompt(SessionScenario.pairReview().edits().notes("the cache is stale").testsFail(), DIFF);

    assertThat(prompt)
        .startsWith("You are \"reviewer\"")
        .containsSubsequence(
            "Fix the bug",
            "You may read, but not edit",
            "[turn 1, executor] the cache is stale",
            "- Turn 1, executor (continue): noted",
            "- src/a.js (+3 -1)",
            "FAILS",
            "expected 2 but was 3",
            "You may approve",
            "````diff\n+fixed ``` it\n````",
            "\"verdict\"");
  }

  @Test
  void aLargeDiffIsAFileToRead() {
    assertThat(
            prompt(
                SessionScenario.pairReview().edits().done().testsPass(),
                new PromptChanges(
                    List.of(), new PromptChanges.Diff("/home/changes.diff", null, List.of()))))
        .contains("Read all of it before you judge: /home/changes.diff", "it passes");
  }

  @Test
  void whoeverMayNotApproveIsNotAskedTo() {
    assertThat(prompt(SessionScenario.pairReview(), PromptChanges.NONE))
        .doesNotContain("verdict", "Your review", "\n\n\n");
    assertThat(prompt(SessionScenario.pairReview().says("thinking"), PromptChanges.NONE))
        .contains("nothing to review yet")
        .doesNotContain("verdict");
  }

  @Test
  void aWarmAgentIsToldOnlyWhatIsNew() {
    var scenario =
        SessionScenario.pairReview()
            .on(new Command.Say("old remark", null))
            .notes("my own note")
            .notes("their note")
            .on(new Command.Say("new remark", null));

    assertThat(prompt(scenario, PromptChanges.NONE))
        .contains("their note", "new remark", "Turn 2, reviewer", "```rallish")
        .doesNotContain("my own note", "old remark", "Turn 1,", "Ground rules");
  }

  @Test
  void anAgentThatLostItsConversationIsToldEverythingAgain() {
    var scenario =
        SessionScenario.pairReview()
            .on(new Command.Say("old remark", null))
            .notes("my own note")
            .says("hm")
            .aborts(AbortCause.CONVERSATION_LOST);

    assertThat(prompt(scenario, PromptChanges.NONE))
        .contains("my own note", "old remark", "Ground rules", "cut short");
  }

  @Test
  void aPromptDoesNotGrowWithTheSession() {
    var scenario = SessionScenario.solo("scratch: {max_kb: 1}");
    for (int turn = 0; turn < 1_000; turn++) {
      scenario.notes("note " + turn);
    }

    assertThat(prompt(scenario.aborts(AbortCause.CONVERSATION_LOST), PromptChanges.NONE))
        .hasSizeLessThan(4_000)
        .contains("note 999");
  }

  @Test
  void anEchoOfThePromptReportsNothingEvenIfItQuotesAReport() {
    String report = "```rallish\n{\"status\": \"done\", \"verdict\": \"approve\"}\n```";
    String prompt = prompt(SessionScenario.pairReview().edits().says(report).testsPass(), DIFF);

    for (int end = prompt.indexOf('\n'); end >= 0; end = prompt.indexOf('\n', end + 1)) {
      Report echoed = ReportBlock.in(prompt.substring(0, end), UnaryOperator.identity()).report();
      assertThat(echoed.status()).isEqualTo(Report.Status.CONTINUE);
      assertThat(echoed.verdict()).isNull();
    }
  }

  @Test
  void aLongListOfFilesIsCutAndABinaryFileHasNoLineCounts() {
    List<ChangedFile> files =
        IntStream.range(0, 65).mapToObj(i -> new ChangedFile("f" + i, null, null, i > 0)).toList();

    assertThat(
            prompt(
                SessionScenario.pairReview().edits().done().testsPass(),
                new PromptChanges(files, null)))
        .contains("- f0\n", "- f1 (binary)", "- and 5 more")
        .doesNotContain("f60");
  }
}
