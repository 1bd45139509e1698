package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class LauncherIT {
  @AutoClose private final Machine machine = new Machine();

  @Test
  void itWorksThroughASymlinkAndStartsNoDaemonForHelp() throws IOException {
    Path link = Files.createSymbolicLink(machine.root.resolve("r"), Machine.LAUNCHER);

    assertThat(machine.start(List.of(link.toString(), "version"), "").finish().exits(0).out())
        .matches("rallish \\d+\\.\\d+\\.\\d+\\+\\w{8}\n");
    assertThat(machine.rallish("--help").exits(0).out())
        .contains("demo", "squash", "session", "daemon", "version");
    assertThat(machine.home()).doesNotExist();
  }

  @Test
  void aBuildProblemIsReportedInOneLine() throws IOException {
    // A checkout that has not been built.
    machine.sh(
        "mkdir -p clone/scripts bin; cp -p '"
            + Machine.CHECKOUT
            + "'/scripts/rallish '"
            + Machine.CHECKOUT
            + "'/scripts/*.sh clone/scripts; for tool in mkdir ln rm readlink; do ln -s $(command -v $tool) bin; done");
    String git = machine.sh("command -v git").strip();
    machine.env.putAll(
        Map.of(
            "PATH",
            machine.root.resolve("bin").toString(),
            "RALLISH_JDKS",
            machine.root.toString()));
    Supplier<String> complaint =
        () ->
            machine.start(List.of("clone/scripts/rallish", "version"), "").finish().exits(1).err();

    assertThat(complaint.get()).isEqualTo("rallish: git was not found. Install git.\n");
    Files.createSymbolicLink(machine.root.resolve("bin/git"), Path.of(git));
    assertThat(complaint.get()).hasLineCount(1).contains("Install Maven");
    machine.write("clone/client-cli/target/run/lock", "not a link");
    assertThat(complaint.get()).hasLineCount(1).contains("cannot make its lock", "Delete ");
    machine.env.remove("JAVA_HOME");
    assertThat(complaint.get()).hasLineCount(1).contains("no JDK 25");
  }
}
