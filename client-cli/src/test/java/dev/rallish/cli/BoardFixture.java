package dev.rallish.cli;

import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A machine with a board, and scripted agents that do what each task's body says. */
final class BoardFixture implements AutoCloseable {
  final Machine machine = new Machine().withRepo();

  /**
   * The executor runs the lines of its prompt that start with "do: ", and in a conflict keeps both
   * sides. The reviewer rejects while any file says "draft". Each turn costs 100 tokens.
   */
  BoardFixture() {
    machine.sh(
        "cd my-project; git branch -m main; echo 42 > answer; echo start > notes; "
            + commit("ready"));
    String common =
        """
        task=$(sed -n '/^## The task$/{n;n;p;q;}' "$prompt"); at='%s'
        cp "$prompt" "$at/told-$task-$RALLISH_ROLE-$RALLISH_TURN"
        until_there() { echo $$ > "$at/waits-$task"; until [ -e "$at/$1" ]; do sleep 0.05; done; }
        usage 100
        """
            .formatted(machine.root);
    machine.preset(
        "exit_when: [tests_pass, reviewer_approved]\ntest_command: sh test.sh\nbudget: {max_turns: 10, max_tokens: 5000}\nroles:\n- "
            + machine.role(
                "executor",
                "-$$",
                common
                    + """
                    echo "$task" >> "$at/turns"
                    if grep -q '^## A merge conflict' "$prompt" && ! grep -q '^stubborn' "$prompt"; then
                      sed -i.old '/^[<=>]\\{7\\}/d' notes; rm notes.old
                    else eval "$(sed -n 's/^do: //p' "$prompt")"; fi
                    report "{\\"status\\":\\"${status:-done}\\",\\"summary\\":\\"${summary:-made $task}\\"}"
                    """)
            + "\n- "
            + machine.role(
                "reviewer",
                "-$$",
                common
                    + """
                    if grep -qs draft ./*.txt; then report '{"verdict":"reject","summary":"still a draft"}'
                    else report '{"verdict":"approve","summary":"fine"}'; fi
                    """));
  }

  static String commit(String message) {
    return "git add -A; git -c user.name=t -c user.email=t@localhost commit -qm " + message;
  }

  Machine.Running begin(String... args) {
    return machine.begin(
        Stream.of(new String[] {"task"}, args, new String[] {"--repo", "my-project"})
            .flatMap(Arrays::stream)
            .toArray(String[]::new));
  }

  Machine.Result task(String... args) {
    return begin(args).finish();
  }

  static String[] run(String... flags) {
    return Stream.concat(Stream.of("run", "--preset", "p", "--json"), Arrays.stream(flags))
        .toArray(String[]::new);
  }

  /** Adds a task whose agent runs this line of shell, and returns its id. */
  String add(String title, String script, String... flags) {
    return task(Stream.concat(
                Stream.of("new", "--title", title, "--body", "do: " + script), Arrays.stream(flags))
            .toArray(String[]::new))
        .exits(0)
        .out()
        .strip();
  }

  JsonNode show(String id) {
    return task("show", id, "--json").exits(0).json();
  }

  /** Each task's state by its title. */
  Map<String, String> states() {
    return task("list", "--all", "--json")
        .exits(0)
        .json()
        .valueStream()
        .collect(toMap(task -> task.path("title").asText(), task -> task.path("state").asText()));
  }

  String git(String args) {
    return machine.sh("git -C my-project " + args);
  }

  /** The files on the integration branch. */
  List<String> merged() {
    return git("ls-tree -r --name-only rallish/integration").lines().toList();
  }

  /** The titles of the tasks that the executor has had a turn at, once for each. */
  List<String> turns() {
    return machine.read("turns").lines().toList();
  }

  @Override
  public void close() throws IOException {
    machine.close();
  }
}
