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
  @AutoClose private final Machine machine = new Machine().withRepo().withRallishOnPath();

  private void type(String variables) {
    machine.preset(
        "roles: ["
            + machine.role(
                "solo", "usage 1500; printf 'Reading \\033[2Jthe failing test\\n'; sleep 600")
            + "]");
    run(variables + " rallish squash --preset p --task x --repo my-project");
  }

  private void run(String command) {
    machine.write(
        "typed.sh", "trap : INT; " + command + "; echo exit $?; stty -a > stty; sleep 600");
    machine.sh("tmux -u -S tmux.sock new-session -d -x 90 -y 30 sh typed.sh");
  }

  private void press(String keys) {
    machine.sh("tmux -S tmux.sock send-keys " + keys);
  }

  private void assertTerminalIsAsItWas() {
    assertThat(machine.awaitFile("stty")).doesNotContain("-icanon", "-isig", "-echo ");
  }

  private String screenWith(String text) {
    return await()
        .atMost(Machine.TIMEOUT)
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

    press("C-c");
    assertThat(screenWith("exit 130"))
        .contains("⚠ interrupted", "└ Resume with:", "session resume")
        .doesNotContain("is working", "░");
  }

  @Test
  void noColorMakesItPlainLines() {
    type("NO_COLOR=1");

    screenWith("is working");
    press("C-c");

    screenWith("exit 130");
    assertThat(machine.sh("tmux -u -S tmux.sock capture-pane -pe")).matches("[\\n -~]*");
  }

  @Test
  void theWizardAsksThreeQuestionsAndFitsInTwelveLines() {
    machine.write("user/.cursor/rules", "");
    run("rallish bootstrap");

    screenWith("● auto");
    press("Right Right Enter");
    screenWith("● block");
    press("Down Enter");
    screenWith("● yes");
    press("Enter");

    String screen = screenWith("exit 0").replaceFirst("(?s)exit 0.*", "");
    assertThat(screen)
        .contains("◇ Headless agent? codex", "✓ MCP: registered with cursor", "✓ Daemon")
        .hasLineCount(9);
    assertThat(screen.lines()).allMatch(line -> line.length() <= 80);
    assertThat(machine.read("home/config.yaml")).endsWith("runtime: codex\nwait_mode: yield\n");
    assertTerminalIsAsItWas();
  }

  @Test
  void ctrlCInTheWizardChangesNoSettingAndGivesTheTerminalBack() {
    run("rallish bootstrap");
    screenWith("● auto");

    press("Right Enter C-c");

    screenWith("exit 130");
    assertThat(machine.home().resolve("config.yaml")).doesNotExist();
    assertTerminalIsAsItWas();
  }

  @Test
  void withNoColorTheWizardTakesTypedAnswers() {
    run("NO_COLOR=1 rallish bootstrap");
    screenWith("[auto]");

    press("Enter nonsense Enter y Enter n Enter");

    assertThat(screenWith("exit 0"))
        .contains("runtime auto, wait_mode yield")
        .doesNotContain("MCP:")
        .matches("[\\n -~]*");
  }

  @Test
  void thePickerAddsWhatIsMarked() {
    run("rallish add");
    screenWith("› ○ pair-review");

    press("Down Space Up Up Space");
    assertThat(screenWith("› ● skill-agents"))
        .contains("● solo-ralph")
        .containsOnlyOnce("What should be added?");
    press("Enter");

    assertThat(screenWith("exit 0")).contains("✓ Added").doesNotContain("○");
    assertThat(machine.sh("ls home/presets user/.agents/skills"))
        .contains("solo-ralph.yaml", "rallish")
        .doesNotContain("pair-review");
    assertTerminalIsAsItWas();
  }

  @Test
  void aPersonWatchesARallyAndTakesATurnInIt() {
    String id = machine.sh("rallish rally new --participants agent,me --task warm-up").strip();
    String seat = " --session-id " + id + " --as ";
    run("rallish rally join" + seat + "me; rallish session wait " + id);
    screenWith("Waiting for the baton");

    machine.sh("rallish rally done" + seat + "agent --note \"$(printf 'draft \\033[2Jv1')\"");
    assertThat(screenWith("turn 2: me has held the baton for"))
        .contains("◆ turn 2 is yours, me", "draft v1", "└ Pass the baton");
    machine.sh("rallish rally done" + seat + "me --note fine");
    screenWith("turn 3: agent has held the baton for");
    machine.sh("rallish rally end --session-id " + id);

    assertThat(screenWith("exit 0")).contains("✓ completed").doesNotContain("has held");
  }

  @Test
  void theDashboardFollowsCleansResizesAndGivesTheScreenBack() {
    machine.preset(
        "roles: ["
            + machine.role(
                "solo",
                "until [ -e ../go ]; do printf 'Reading \\033[2Jon\\n'; sleep 0.2; done; report '{\"status\":\"blocked\",\"summary\":\"Which one?\"}'")
            + "]");
    machine
        .rallish(
            "squash",
            "--preset",
            "p",
            "--repo",
            "my-project",
            "--detach",
            "--task",
            "한글".repeat(60))
        .exits(0);
    run("echo earlier output; rallish dashboard");
    assertThat(screenWith("Reading on"))
        .contains("1 running", "▸", "한글")
        .doesNotContain("earlier output");

    press("Enter");
    screenWith("esc back");
    machine.write("go", "");
    screenWith("Which one?");
    press("Escape");
    assertThat(screenWith("NEEDS YOU")).contains("question", "session resume");

    machine.sh("tmux -S tmux.sock resize-window -x 45 -y 10");
    await()
        .atMost(Machine.TIMEOUT)
        .untilAsserted(
            () ->
                assertThat(screenWith("").lines())
                    .hasSize(10)
                    .last()
                    .asString()
                    .contains("q quit"));
    assertThat(screenWith("한글").lines()).filteredOn(line -> line.contains("한")).hasSize(1);

    machine.killDaemon();
    screenWith("The daemon is gone");
    machine.sh(
        "git -C my-project update-ref refs/remotes/origin/main HEAD; git -C my-project worktree add -q --detach .worktrees/rally-7; rallish project add my-project; rallish session list");
    screenWith("orphaned");
    press("Down c");
    screenWith("Removed rally-7");
    assertThat(machine.repo().resolve(".worktrees/rally-7")).doesNotExist();

    press("q");
    assertThat(screenWith("exit 0")).contains("earlier output").doesNotContain("NEEDS YOU");
    assertTerminalIsAsItWas();
  }
}
