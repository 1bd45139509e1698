package dev.rallish.platform.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AtomicFilesTest {
  private static final byte[] NEW = "new".getBytes(UTF_8);

  @TempDir Path folder;

  private Path oldFile(String mode) throws IOException {
    return Files.setPosixFilePermissions(
        Files.writeString(folder.resolve("file"), "the old content"),
        PosixFilePermissions.fromString(mode));
  }

  private static String modeOf(Path file) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rwxr-x---", "rw-------", "r--r--r--"})
  void aReplacedFileKeepsItsMode(String mode) throws IOException {
    Path file = oldFile(mode);

    AtomicFiles.replace(file, NEW);

    assertThat(file).hasContent("new");
    assertThat(modeOf(file)).isEqualTo(mode);
    assertThat(folder.toFile().list()).containsExactly("file");
  }

  @Test
  void aNewFileGetsTheDefaultMode() throws IOException {
    AtomicFiles.replace(folder.resolve("file"), NEW);

    assertThat(modeOf(folder.resolve("file")))
        .isEqualTo(modeOf(Files.createFile(folder.resolve("other"))));
  }

  @Test
  void privateFilesAndCachesAreForTheirOwnerOnly() throws IOException {
    AtomicFiles.replacePrivate(oldFile("rw-r--r--"), NEW);
    assertThat(modeOf(folder.resolve("file"))).isEqualTo("rw-------");

    AtomicFiles.replaceCache(oldFile("rw-r--r--"), NEW);
    assertThat(modeOf(folder.resolve("file"))).isEqualTo("rw-------");
  }

  @Test
  void aFailedCheckLeavesTheFileAndNoDraft() throws IOException {
    Path file = oldFile("rw-------");
    AtomicFiles.BeforeRename check =
        () -> {
          throw new IOException("changed");
        };

    assertThatThrownBy(() -> AtomicFiles.replace(file, NEW, folder.resolve("draft"), check))
        .hasMessage("changed");

    assertThat(file).hasContent("the old content");
    assertThat(folder.toFile().list()).containsExactly("file");
  }

  @Test
  void aThreadThatIsBeingStoppedCanStillSave() throws IOException {
    Thread.currentThread().interrupt();
    try {
      AtomicFiles.replacePrivate(folder.resolve("file"), NEW);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(folder.resolve("file")).hasContent("new");
  }
}
