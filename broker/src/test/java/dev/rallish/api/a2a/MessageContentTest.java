package dev.rallish.api.a2a;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.adapters.a2a.wire.Part;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessageContentTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      보고서.txt | 보고서.txt
      ../../etc/passwd | passwd
      C:\\x\\a b.txt | a_b.txt
      .. | file
      .mcp.json | mcp.json
      -rf $(x) | rf___x_
      CLAUDE.local.md | attached-CLAUDE.local.md
      """)
  void aFileGetsASafeName(String given, String safe) {
    assertThat(MessageContent.safeName(given)).isEqualTo(safe);
  }

  @Test
  void twoFilesWithTheSameNameAreBothKept() {
    var content =
        new MessageContent(
            List.of(new Part.Attached("a", null, "MQ=="), new Part.Attached("x/A", null, "Mg")),
            true);

    content.writeInto(folder);

    assertThat(folder.resolve("a")).hasContent("1");
    assertThat(folder.resolve("1-A")).hasContent("2");
  }

  @Test
  void noFileIsWrittenOutsideTheRepositoryThroughASymbolicLink(@TempDir Path outside)
      throws IOException {
    Files.createSymbolicLink(folder.resolve(".rallish"), outside);

    assertThatThrownBy(
            () ->
                new MessageContent(List.of(new Part.Attached("a", null, "MQ==")), false)
                    .writeInto(folder))
        .hasMessageContaining("is a link");
    assertThat(outside).isEmptyDirectory();
  }
}
