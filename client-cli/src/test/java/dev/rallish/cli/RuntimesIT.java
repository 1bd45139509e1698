package dev.rallish.cli;

import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Instant;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Vendors' limits, silence and idleness with a stand-in for claude, and runtimes that users add.
 */
class RuntimesIT {
  private static final String DONE =
      "printf '%s\\n' '{\"type\":\"result\",\"result\":\"```rallish\\n{\\\"status\\\":\\\"done\\\"}\\n```\",\"usage\":{\"input_tokens\":5}}'";

  @AutoClose private final Machine machine = new Machine().withRepo();

  /** The script runs for each prompt, with the number of the process's start in $start. */
  private void claude(String script) {
    machine
        .write(
            "bin/claude",
            """
        #!/bin/sh
        echo $$ >> '%1$s/starts'; start=$(wc -l < '%1$s/starts')
        echo '{"type":"system","subtype":"init","session_id":"c"}'
        while read -r line; do case $line in *control_request*) continue;; esac; %2$s; done
        """
                .formatted(machine.root, script))
        .toFile()
        .setExecutable(true);
    machine.env.put("PATH", machine.root + "/bin:" + machine.env.get("PATH"));
    machine.preset("exit_when: [agent_done]\nroles: [{id: solo, runtime: claude}]");
  }

  private static String refusal(String reset) {
    return "echo '{\"type\":\"result\",\"subtype\":\"success\",\"result\":\"Weekly limit reached, resets in "
        + reset
        + "\"}'";
  }

  private String awaitHeld(String... args) {
    String id = machine.rallish(args).exits(0).json().path("id").asText();
    await()
        .atMost(Machine.TIMEOUT)
        .until(
            () ->
                Machine.json(machine.get("/sessions/" + id))
                    .path("waiting_for")
                    .asText()
                    .equals("rate_limit"));
    return id;
  }

  @Test
  @Tag("all")
  void aWeeklyLimitCostsOneLaunchInAllAndEverySessionHonoursIt() {
    claude(refusal("two hours"));
    String first = awaitHeld(squash("--detach", "--json"));
    assertThat(machine.rallish("session", "show", first).exits(0).out())
        .containsPattern("(1 ?h ?59|2 ?h)")
        .contains("Weekly limit");
    machine.rallish("daemon", "stop").exits(0);

    String second = awaitHeld(squash("--detach", "--json"));
    machine.rallish("session", "cancel", second).exits(0);

    machine.write("home/config.yaml", "waits: {rate_limit_minutes: 60}");
    assertThat(machine.rallish(squash()).exits(1).out())
        .contains("is rate-limited until", "waits.rate_limit_minutes");

    machine.preset(
        "budget: {max_turns: 1}\nexit_when: [turns_exhausted]\nroles: [{id: solo, runtime: claude, fallback: [fake]}]");
    assertThat(machine.rallish(squash()).exits(0).err()).contains("falls back");
    assertThat(machine.read("starts").lines()).hasSize(1);
  }

  @Test
  @Tag("all")
  void aSessionResumesByItselfOnceTheLimitHasReset() {
    claude("if [ $start = 1 ]; then " + refusal("5 seconds") + "; else " + DONE + "; fi");

    String id = machine.rallish(squash("--json")).exits(0).json().path("id").asText();

    Instant until = Instant.parse(machine.log(id, "held").getFirst().at("/hold/until").asText());
    assertThat(Instant.parse(machine.log(id, "turn_started").getLast().path("at").asText()))
        .isAfter(until.minusMillis(1));
  }

  @Test
  @Tag("all")
  void aSilentCliIsEndedAndTriedAgainAndAFullContextStartsAfresh() {
    machine.write("home/config.yaml", "waits: {silence_minutes: 0.04}");
    claude(
        "case $start in 1) sleep 600;; 2) echo '{\"type\":\"result\",\"is_error\":true,\"result\":\"Prompt is too long\"}';; *) echo \"$@\" > ../args; "
            + DONE
            + ";; esac");

    String id = machine.rallish(squash("--json")).exits(0).json().path("id").asText();

    assertThat(machine.log(id, "turn_aborted"))
        .extracting(line -> line.path("cause").asText())
        .containsExactly("silent", "context_full");
    assertThat(machine.read("args")).doesNotContain("--resume");
  }

  @Test
  void anIdleProcessIsReleasedAndItsConversationResumed() {
    machine.write("home/config.yaml", "waits: {idle_minutes: 0.01}");
    claude("echo \"$@\" > ../args$start; " + DONE);
    machine.preset(
        "budget: {max_turns: 3}\nroles: [{id: solo, runtime: claude}, {id: me, runtime: live}]");

    String id = machine.rallish(squash("--detach", "--json")).exits(0).json().path("id").asText();
    String pid = machine.awaitFile("starts");
    await().atMost(Machine.TIMEOUT).until(() -> !Machine.alive(pid));
    machine.rallish("rally", "done", "--session-id", id, "--as", "me").exits(0);

    assertThat(machine.awaitFile("args2")).contains("--resume=c");
  }

  @Test
  void configNamesARuntime() {
    machine.write("agent.sh", "cat > /dev/null; echo \"$MY_SETTING $*\" > ../heard");
    machine.write(
        "home/config.yaml",
        "runtimes: {mine: {runtime: command, command: [sh, ../agent.sh], args: [--fast], env: [MY_SETTING]}}");
    machine.env.put("MY_SETTING", "on");
    machine.preset("budget: {max_turns: 1}\nroles: [{id: solo, runtime: mine, args: [--more]}]");

    machine.rallish(squash()).exits(3);

    assertThat(machine.read("heard")).isEqualTo("on --fast --more\n");
    assertThat(Machine.json(machine.get("/cost?by=runtime")).at("/rows/0/key").asText())
        .isEqualTo("mine");
  }

  @Test
  void theExampleInTheManualIsAPluginThatWorks() {
    String manual = Machine.read(Machine.CHECKOUT.resolve("docs/runtimes.md"));
    machine.write("Echo.java", manual.split("```java\n", 2)[1].split("```", 2)[0]);
    machine.write("out/META-INF/services/dev.rallish.adapters.AgentRuntime", "Echo\n");
    machine.write("home/plugins/broken.jar", "not a jar");
    machine.sh(
        "$JAVA_HOME/bin/javac -cp '%s/adapters/target/classes' -d out Echo.java; $JAVA_HOME/bin/jar cf home/plugins/echo.jar -C out ."
            .formatted(Machine.CHECKOUT));
    machine.preset("budget: {max_turns: 1}\nroles: [{id: solo, runtime: echo}]");

    assertThat(machine.rallish(squash("--json")).exits(3).json().at("/last/summary").asText())
        .isEqualTo("This is turn 1.");
  }

  @Test
  void ifTheFallbackFailsTooItWaitsForTheResetAndRefusalsAreFree() {
    machine.write(
        "home/config.yaml",
        "runtimes: {spare: {runtime: command, command: [sh, -c, 'echo HTTP 429 >&2; exit 1']}}");
    machine.preset(
        "exit_when: [agent_done]\nroles: ["
            + machine
                .role("solo", "echo 'HTTP 429, retry in 20 minutes' >&2; exit 1")
                .replace("}", ", fallback: [spare]}")
            + "]");

    String session = "/sessions/" + machine.rallish(squash("--detach")).exits(0).out().strip();

    await()
        .atMost(Machine.TIMEOUT)
        .until(
            () ->
                Machine.json(machine.get(session))
                    .path("waiting_for")
                    .asText()
                    .equals("rate_limit"));
    assertThat(Machine.json(machine.get(session)).at("/usage/total_tokens").asInt()).isZero();
    assertThat(machine.get(session + "/events?follow=false").body())
        .containsSubsequence("fell_back", "rate_limited", "rate_limited", "held");
  }
}
