package dev.rallish.repo.team.hiring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Report;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.files.Memo;
import dev.rallish.repo.team.files.MemoryInbox;
import dev.rallish.repo.team.files.Roster;
import dev.rallish.repo.team.files.TeamFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RosterEditorTest {
  @TempDir Path root;

  @Test
  void theRosterFitsTheFiles() {
    assertThat(TeamProposal.of("p", List.of()).members())
        .extracting(TeamProposal.ProposedMember::name)
        .containsExactly("Lead", "Backend", "Tester");
    TeamProposal shop =
        TeamProposal.of(
            "p",
            List.of(
                "api/a.go",
                "api/b.go",
                "web/App.tsx",
                "web/app.css",
                "tests/a.go",
                "Dockerfile",
                "node_modules/x/a.sql"));
    assertThat(shop.members())
        .extracting(proposed -> proposed.name() + proposed.modules())
        .containsExactly("Lead[]", "Backend[api/]", "Frontend[web/]", "Tester[tests/]", "Ops[]");
    assertThat(shop.stack()).containsExactly("Go", "TypeScript");
  }

  @Test
  void addingAndRemovingChangeOneRowAndKeepTheKnowledge() throws IOException {
    var folder = new TeamFolder(root.toRealPath());
    byte[] before =
        "\uFEFF## Members\r\n\r\n|Status|Name|Mood|Role|\r\n|-|-|-|-|\r\n|✅|**Lead** 🏗️|calm|Lead|\r\n\r\n<!-- ours -->"
            .getBytes(UTF_8);
    folder.write(TeamFolder.TEAM, before);
    var editor = new RosterEditor(folder);
    editor.add("검수", "Checks | reviews", "codex", false);
    Member added = new Roster(folder).members().getLast();
    assertThat(List.of(added.name(), added.role(), added.charter().model().orElseThrow()))
        .containsExactly("검수", "Checks | reviews", "codex");
    new MemoryInbox(folder)
        .post(
            new Memo(
                Memo.Kind.LEARNING,
                Instant.EPOCH,
                "검수",
                "Still in the inbox",
                null,
                null,
                Report.Keep.IF_MERGED));

    assertThat(editor.remove(added).resolve("history.md"))
        .content(UTF_8)
        .contains("Still in the inbox");

    assertThat(folder.path(TeamFolder.TEAM)).hasBinaryContent(before);
    assertThatThrownBy(() -> editor.add("검수", "Again", "auto", false))
        .hasMessageContaining("reserved");
    assertThatThrownBy(() -> editor.add("LEAD", "Again", "auto", false))
        .hasMessageContaining("already");
    assertThatThrownBy(() -> editor.add("../up", "Again", "auto", false))
        .hasMessageContaining("not a valid member name");
  }
}
