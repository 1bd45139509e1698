package dev.rallish.repo.team.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Report;
import dev.rallish.fuzz.Input;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;

public final class TeamFileProperties {
  private TeamFileProperties() {}

  public static void anyMarkdownIsReadAndAnyMemoStaysOneEntry(Input input) {
    String text = input.text();
    RoutingTable routing = RoutingTable.of(text);
    assertThat(routing.workTypes())
        .allSatisfy(rule -> assertThat(rule.names()).isNotEmpty().doesNotContain(""));
    var charter = new Charter(Path.of("charter.md"), text);
    assertThat(charter.summary()).doesNotContain("\n");
    assertThat(charter.fallbacks()).noneMatch(word -> word.contains(" "));
    assertThat(MarkdownBlock.allOf(text))
        .isSortedAccordingTo(Comparator.comparingInt(MarkdownBlock::from));

    String block =
        new Memo(
                Memo.Kind.DECISION,
                Instant.EPOCH,
                text,
                "x" + text,
                text,
                null,
                Report.Keep.IF_MERGED)
            .block();
    assertThat(MarkdownBlock.allOf(block + "\n### Next\n")).hasSize(2);
    assertThat(MemoryInbox.learningAuthor(block)).isEmpty();
    assertThat(new MarkdownBlock(block, 0, 0).isDirective())
        .as("an agent's text that is mistaken for a person's directive")
        .isFalse();
  }
}
