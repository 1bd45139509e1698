package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What a person sees, in a real pseudo-terminal. */
@Tag("all")
class TerminalIT {
  @AutoClose private final Machine machine = new Machine().withRepo();

  private void type(String variables) {
    machine.preset(
        "roles: ["
            + machine.role(
                "solo", "usage 1500; printf 'Reading \\033[2Jthe failing test\\n'; sleep 600")
            + "]");
    machine.write(
        "typed.sh",
        "trap : INT; "
            + variables
            + " '"
            + Machine.LAUNCHER
            + "' squash --preset p --task x --repo my-project; echo exit $?; sleep 600");
    machine.sh("tmux -u -S tmux.sock new-session -d -x 90 -y 30 sh typed.sh");
  }

  private String screenWith(String text) {
    return await()
        .atMost(Machine.PATIENCE)
        .until(
            () -> machine.sh("tmux -u -S tmux.sock capture-pane -pJ"),
            screen -> screen.contains(text));
  }

  @AfterEach
  void closeTheTerminal() {
    machine.sh("tmux -S tmux.sock kill-server");
  }

  @Test
  void theLiveLinesShowWhoWorksOnWhatAndGiveWayToTheOutcome() {
    type("");

    screenWith("1.5k/400k");
    assertThat(screenWith("Reading the failing test"))
        .containsOnlyOnce("turn 1: solo (command) is working")
        .contains("◆ p, session", "turns ░░░░░░░░░░ 0/20");

    machine.sh("tmux -S tmux.sock send-keys C-c");
    assertThat(screenWith("exit 130"))
        .contains("⚠ interrupted", "└ Go on:", "session resume")
        .doesNotContain("is working", "░");
  }

  @Test
  void noColorMakesItPlainLines() {
    type("NO_COLOR=1");

    screenWith("is working");
    machine.sh("tmux -S tmux.sock send-keys C-c");

    screenWith("exit 130");
    assertThat(machine.sh("tmux -u -S tmux.sock capture-pane -pe")).matches("[\\n -~]*");
  }
}
