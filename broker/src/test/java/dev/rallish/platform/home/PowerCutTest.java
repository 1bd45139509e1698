package dev.rallish.platform.home;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.git.SavedFingerprints;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A replaced file is synced to disk, and a file that a power cut damaged is reported. */
class PowerCutTest {
  @TempDir Path folder;
  @TempDir Path recordings;
  private Path file;

  private interface Write {
    void run() throws IOException;
  }

  @BeforeEach
  void chooseFile() throws IOException {
    folder = folder.toRealPath();
    file = folder.resolve("saved.json");
  }

  /** The paths that were synced, in order, as the JDK's flight recorder saw them. */
  private List<Path> syncedBy(Write write) throws IOException {
    Path dump = recordings.resolve("syncs.jfr");
    try (var recording = new Recording()) {
      recording.enable("jdk.FileForce").withoutThreshold();
      recording.start();
      write.run();
      recording.stop();
      recording.dump(dump);
    }
    return RecordingFile.readAllEvents(dump).stream()
        .sorted(Comparator.comparing(RecordedEvent::getStartTime))
        .map(event -> Path.of(String.valueOf(event.getString("path"))))
        .filter(path -> path.startsWith(folder))
        .toList();
  }

  private void assertSyncsDraftThenFolder(Write write) throws IOException {
    assertThat(syncedBy(write))
        .satisfiesExactly(
            draft -> assertThat(draft).hasParentRaw(folder).isNotEqualTo(file),
            parent -> assertThat(parent).isEqualTo(folder));
  }

  private static void assertDamaged(Path file, ThrowingCallable read) {
    assertThatThrownBy(read)
        .hasMessage(file + " is damaged")
        .isInstanceOfSatisfying(Refusal.class, refusal -> assertThat(refusal.hint()).isNotBlank());
  }

  @Test
  void theContentIsSyncedBeforeTheRenameAndTheFolderAfterIt() throws IOException {
    assertSyncsDraftThenFolder(() -> PrivateFiles.write(file, "new"));
    assertSyncsDraftThenFolder(() -> PrivateFiles.rewrite(file, "newer"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " \n", "{\"a\": \"b", "null", "\0\0\0\0"})
  void anEmptyOrCutJsonFileIsDamaged(String content) throws IOException {
    Files.writeString(file, content);

    assertDamaged(file, new JsonFile<>(file, String[].class, new String[0])::read);
    assertDamaged(file, new SavedFingerprints(folder, file)::read);
  }

  @Test
  void aMissingJsonFileIsEmpty() {
    assertThat(new JsonFile<>(file, String[].class, new String[0]).read()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "5dbb41e98b47", "\0\0\0\0"})
  void anEmptyOrCutTrustFileIsDamagedAndIsNotOverwritten(String content) throws IOException {
    var home = new Home(folder);
    var trust = new TrustStore(home);
    Files.writeString(home.trustFile(), content);

    assertDamaged(home.trustFile(), () -> trust.isTrusted(file, "text"));
    assertDamaged(home.trustFile(), () -> trust.grant(file, List.of("text")));

    Files.delete(home.trustFile());
    trust.grant(file, List.of("text"));
    assertThat(trust.isTrusted(file, "text")).isTrue();
  }
}
