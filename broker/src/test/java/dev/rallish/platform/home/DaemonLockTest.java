package dev.rallish.platform.home;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DaemonLockTest {
  @TempDir Path folder;

  @Test
  void aHomeHasOneDaemonByWhateverPathItIsReached() throws IOException {
    var home = new Home(Files.createDirectory(folder.resolve("home")));
    var linked = new Home(Files.createSymbolicLink(folder.resolve("link"), home.root()));

    try (var _ = DaemonLock.take(home).orElseThrow()) {
      assertThat(DaemonLock.isHeld(linked)).isTrue();
      assertThat(DaemonLock.take(linked)).isEmpty();
    }

    assertThat(DaemonLock.isHeld(home)).isFalse();
    assertThat(home.daemonLock()).hasContent(Long.toString(ProcessHandle.current().pid()));
  }

  @Test
  void lookingAtTheLockMakesNoFile() throws IOException {
    assertThat(DaemonLock.isHeld(new Home(folder))).isFalse();
    assertThat(DaemonLock.isHeld(new Home(folder.resolve("missing")))).isFalse();
    assertThat(folder).isEmptyDirectory();
  }
}
