package dev.rallish.repo.team.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryInboxTest {
  @TempDir Path root;
  private TeamFolder folder;
  private MemoryInbox inbox;

  @BeforeEach
  void open() throws IOException {
    folder = new TeamFolder(root.toRealPath());
    inbox = new MemoryInbox(folder);
  }

  private static Memo memo(Memo.Kind kind, int second, String what) {
    return new Memo(
        kind, Instant.ofEpochSecond(second), "Backend", what, null, null, Report.Keep.IF_MERGED);
  }

  private String text(String file) {
    return folder.read(file).orElseThrow();
  }

  @Test
  void existingContentIsKeptByteForByte() throws IOException {
    byte[] before =
        "\uFEFF# Décisions\r\n\r\n<!-- odd -->\r\n#### free  form\t\r\nno end".getBytes(UTF_8);
    folder.write(TeamFolder.DECISIONS, before);
    inbox.post(memo(Memo.Kind.DECISION, 0, "Use UTC"));
    inbox.merge();
    assertThat(Files.readAllBytes(folder.path(TeamFolder.DECISIONS)))
        .startsWith(before)
        .asString(UTF_8)
        .contains("**What:** Use UTC\r\n");
  }

  @Test
  void aCrashBeforeTheInboxIsEmptiedAddsNothingTwice() throws IOException {
    folder.create("agents/backend/MEMORY.md", "# Mine\n");
    List<Memo> memos =
        List.of(
            memo(Memo.Kind.DECISION, 0, "가나"),
            memo(Memo.Kind.DECISION, 0, "다라\n### Forged\n```"),
            memo(Memo.Kind.LEARNING, 0, "Slow"));
    for (int round = 0; round < 2; round++) {
      for (Memo memo : memos) {
        inbox.post(memo);
      }
      assertThat(inbox.merge())
          .isEqualTo(
              round == 0
                  ? new MemoryInbox.MergeResult(2, 1, 0, List.of())
                  : new MemoryInbox.MergeResult(0, 0, 0, List.of()));
    }
    assertThat(MarkdownBlock.entriesOf(new Markdown(text(TeamFolder.DECISIONS)))).hasSize(2);
    assertThat(text("agents/backend/MEMORY.md")).containsOnlyOnce("**What:** Slow");
    assertThat(folder.list(TeamFolder.INBOX)).isEmpty();
  }

  @Test
  void oldEntriesAreArchivedOnceAndDirectivesNever() throws IOException {
    List<Memo> memos =
        IntStream.range(0, 60)
            .mapToObj(
                n ->
                    memo(
                        n == 0 ? Memo.Kind.DIRECTIVE : Memo.Kind.DECISION,
                        n,
                        "n" + n + "; " + "x".repeat(1_000)))
            .toList();
    for (Memo memo : memos) {
      inbox.post(memo);
    }
    assertThat(inbox.merge().archived()).isPositive();
    inbox.post(memos.get(1));
    inbox.merge();
    assertThat(text(TeamFolder.DECISIONS))
        .hasSizeLessThan(MemoryInbox.ARCHIVE_AT_CHARS)
        .contains("n0;", "n59;")
        .doesNotContain("n1;");
    String both = text(TeamFolder.DECISIONS) + text("decisions-archive.md");
    IntStream.range(0, 60).forEach(n -> assertThat(both).containsOnlyOnce("**What:** n" + n + ";"));
  }

  @Test
  void aLinkInTheInboxIsNotFollowed(@TempDir Path outside) throws IOException {
    Files.createSymbolicLink(
        Files.createDirectories(folder.path(TeamFolder.INBOX)).resolve("a.md"),
        Files.writeString(outside.resolve("key"), "secret"));
    assertThat(inbox.merge().unreadable()).hasSize(1);
    assertThat(folder.has(TeamFolder.DECISIONS)).isFalse();
  }

  @Test
  void aRecordWithSubheadingsIsArchivedAndReadAsOneEntry() throws IOException {
    String records =
        IntStream.range(0, 60)
            .mapToObj(
                n ->
                    "## Topic "
                        + n
                        + "\n### Context\n"
                        + "x".repeat(900)
                        + "\n### Decision\nApproved.\n\n")
            .collect(joining());
    folder.create(TeamFolder.DECISIONS, "# Decisions\n\n" + records);
    inbox.post(memo(Memo.Kind.DECISION, 0, "Use UTC"));

    assertThat(inbox.merge().archived()).isPositive();

    List<MarkdownBlock> all =
        MarkdownBlock.allOf(text("decisions-archive.md") + "\n" + text(TeamFolder.DECISIONS));
    assertThat(all).hasSize(61);
    assertThat(all.subList(0, 60))
        .allMatch(
            block -> block.text().startsWith("## Topic") && block.text().endsWith("Approved."));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "### x\n```js\nfoo()",
        "### x\n~~~~\n```",
        "### x\n<!-- a",
        "#42 is fixed",
        "#### x"
      })
  void malformedTextNeitherHidesAnEntryNorBecomesPartOfOne(String written) throws IOException {
    folder.create(TeamFolder.DECISIONS, "### first\n```\nopen");
    folder.create(TeamFolder.INBOX + "/a.md", written);
    inbox.merge();
    inbox.post(memo(Memo.Kind.DIRECTIVE, 0, "Never push"));
    inbox.merge();

    assertThat(MarkdownBlock.allOf(text(TeamFolder.DECISIONS)))
        .extracting(MarkdownBlock::isDirective)
        .containsExactly(false, false, true);
  }

  @Test
  void theDecisionsOfOneReportKeepTheirOrder() throws IOException {
    List<String> said = List.of("Z", "Y", "X", "W", "V", "U", "T", "S", "R", "Q");
    for (String what : said) {
      String reference = "session s, turn 1, item " + (said.indexOf(what) + 1);
      inbox.post(
          new Memo(
              Memo.Kind.DECISION,
              Instant.EPOCH,
              "A",
              what,
              null,
              reference,
              Report.Keep.IF_MERGED));
    }

    assertThat(inbox.pending())
        .map(block -> Markdown.field(block, "What").orElseThrow())
        .isEqualTo(said);
  }

  @Test
  void aLearningGoesToItsMembersFolderEvenIfThatIsMissing() throws IOException {
    folder.create("agents/lead/charter.md", "- **Role:** Architect\n");
    folder.create(
        TeamFolder.TEAM,
        "## Members\n| Name | Charter |\n|-|-|\n| Ripley | agents/lead/charter.md |\n| Backend | |\n| ~~Ash~~ | |\n\n## Human Members\n| Name |\n|-|\n| Owner |\n");
    inbox.post(memo(Memo.Kind.LEARNING, 0, "One"));
    inbox.post(
        new Memo(
            Memo.Kind.LEARNING, Instant.EPOCH, "Ripley", "Two", null, null, Report.Keep.IF_MERGED));
    inbox.merge();

    assertThat(text("agents/backend/history.md")).contains("One");
    assertThat(text("agents/lead/history.md")).contains("Two");
    assertThat(new Roster(folder).members())
        .map(member -> member.name() + " " + member.kind() + " " + member.role())
        .containsExactly("Ripley AGENT Architect", "Backend AGENT ", "Owner HUMAN ");
  }
}
