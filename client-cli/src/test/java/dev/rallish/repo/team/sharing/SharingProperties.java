package dev.rallish.repo.team.sharing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Refusal;
import dev.rallish.fuzz.Input;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;

public final class SharingProperties {
  private SharingProperties() {}

  public static void anEditChangesOneUpstream(Input input) throws IOException {
    UpstreamFile file;
    try {
      file = UpstreamFile.of(input.text());
    } catch (Refusal e) {
      assertThat(e).hasMessageStartingWith("upstream.json");
      return;
    }
    var added = new Upstream("new", "git", "../a \"b\"", "main");
    var expected = new ArrayList<>(file.entries());
    expected.add(added);
    UpstreamFile longer = file.with(added, Instant.EPOCH);
    assertThat(longer.entries()).isEqualTo(expected);
    int index = input.below(expected.size());
    expected.remove(index);
    assertThat(longer.without(index).entries()).isEqualTo(expected);
  }

  public static void aPeersFolderStaysUnderRemotes(Input input) {
    try {
      for (MeshPeer peer : MeshFile.of(input.text()).squads()) {
        assertThat(peer.folder()).matches("\\.mesh/remotes/[^./\\\\-][^/\\\\]*");
      }
    } catch (Refusal e) {
      assertThat(e.hint()).isNotBlank();
    }
  }

  public static void anExportIsReadOrRefused(Input input) {
    try {
      assertThat(InheritedContentReader.read(ExportFileSource.of(input.text(), "f")).skills())
          .hasSizeLessThanOrEqualTo(InheritedContent.MAX_SKILLS);
    } catch (Refusal e) {
      assertThat(e).hasMessageStartingWith("f");
    }
  }
}
