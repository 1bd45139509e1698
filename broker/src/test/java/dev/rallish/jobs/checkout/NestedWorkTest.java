package dev.rallish.jobs.checkout;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.CleanResult;
import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.Json;
import dev.rallish.contract.RunRequest;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.engine.service.Caller;
import dev.rallish.jobs.dispatch.Dispatches;
import dev.rallish.jobs.runner.WithJobs;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.Worktrees;
import dev.rallish.platform.github.FakeGitHub;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Work that a commit in the worktree cannot carry is never merged in part, and never deleted. */
class NestedWorkTest extends WithJobs {
  private String git(Path folder, String... args) {
    return new Git(folder, broker.variables)
        .run(
            Stream.concat(Stream.of("-c", "protocol.file.allow=always"), Arrays.stream(args))
                .toArray(String[]::new));
  }

  private void commitIn(Path folder, String file) throws IOException {
    Files.writeString(Files.createDirectories(folder).resolve(file), "text");
    git(folder, "add", "--all");
    git(folder, "commit", "--quiet", "-m", file);
  }

  /** Adds the submodule "lib", and returns the repository that it comes from. */
  private Path addSubmodule() throws IOException {
    Path upstream = Files.createDirectory(broker.root.resolve("upstream"));
    git(upstream, "init", "--quiet", "--initial-branch=main");
    commitIn(upstream, "first");
    git(broker.repo, "submodule", "--quiet", "add", upstream.toString(), "lib");
    broker.commit("Add lib");
    return upstream;
  }

  private Path checkOutSubmodule(Path worktree) {
    git(worktree, "submodule", "--quiet", "update", "--init");
    return worktree.resolve("lib");
  }

  private interface Work {
    void in(Path worktree) throws IOException;
  }

  private void agent(Work work) throws IOException {
    solo(
        call -> {
          work.in(call.spec().folder());
          return call.write("answer", "42\n").done("Made it");
        });
  }

  private TaskView runTask(Work work) throws IOException {
    agent(work);
    return runTask();
  }

  private TaskView runTask() throws IOException {
    String id =
        broker
            .services()
            .tasks()
            .add(
                broker.repo,
                List.of(Json.read("{\"title\":\"Do it\"}", TaskDraft.class)),
                false,
                false,
                Caller.LOCAL)
            .getFirst()
            .id();
    broker
        .services()
        .runs()
        .start(broker.repo, Json.read("{\"preset\":\"p\",\"merge\":true}", RunRequest.class));
    awaitAllJobs();
    return broker.services().tasks().show(broker.repo, id);
  }

  private void assertKeptForAPerson(TaskView task, String file) {
    assertThat(task.state()).isEqualTo(TaskState.NEEDS_HUMAN);
    assertThat(task.reason()).contains(Path.of(file).getName(0).toString());
    assertThat(Worktrees.folderOf(broker.repo, "task-" + task.id()).resolve(file)).exists();
    assertThat(broker.repo.resolve("answer")).hasContent("41");
  }

  @Test
  void aCommitInASubmodule() throws IOException {
    addSubmodule();

    assertKeptForAPerson(
        runTask(worktree -> commitIn(checkOutSubmodule(worktree), "new")), "lib/new");
  }

  @Test
  void anEditInASubmodule() throws IOException {
    addSubmodule();

    assertKeptForAPerson(
        runTask(
            worktree -> Files.writeString(checkOutSubmodule(worktree).resolve("first"), "edited")),
        "lib/first");
  }

  @Test
  void aFileUnderASubmoduleThatIsNotCheckedOut() throws IOException {
    addSubmodule();

    assertKeptForAPerson(
        runTask(worktree -> Files.writeString(worktree.resolve("lib/new"), "text")), "lib/new");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRepositoryThatAScaffolderMade(boolean staged) throws IOException {
    TaskView task =
        runTask(
            worktree -> {
              git(worktree, "init", "--quiet", "web");
              commitIn(worktree.resolve("web"), "index.html");
              if (staged) {
                git(worktree, "add", "web");
              }
            });

    assertKeptForAPerson(task, "web/index.html");
  }

  @Test
  void aRepositoryThatTheTestsMadeIsNotWork() throws IOException {
    String test = "git init -q fixture && touch fixture/file";
    broker.preset(
        "exit_when: [tests_pass, agent_done]\ntest_command: %s\nroles: [%s]"
            .formatted(
                test, broker.role("solo", call -> call.write("answer", "42\n").done("Made it"))));

    assertThat(runTask().state()).isEqualTo(TaskState.DONE);
  }

  @Test
  void aSubmoduleThatMovesToAPublishedCommitIsMerged() throws IOException {
    Path upstream = addSubmodule();
    commitIn(upstream, "second");

    TaskView task =
        runTask(worktree -> git(checkOutSubmodule(worktree), "checkout", "--quiet", "origin/main"));

    assertThat(task.state()).isEqualTo(TaskState.DONE);
    assertThat(broker.git("rev-parse", "rallish/integration:lib"))
        .isEqualTo(git(upstream, "rev-parse", "HEAD"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ABSOLUTE", "../../deps", "up/../../deps"})
  void aLinkOutOfTheWorktreeIsLeftOutAndTheRestIsMerged(String target) throws IOException {
    broker.write("app/.gitignore", "deps/\n");
    broker.commit("Ignore the dependencies");
    Path installed = broker.write("app/deps/index.js", "installed");

    TaskView task =
        runTask(
            worktree -> {
              Files.createSymbolicLink(worktree.resolve("up"), Path.of("."));
              Files.createSymbolicLink(
                  worktree.resolve("deps"),
                  target.equals("ABSOLUTE") ? installed.getParent() : Path.of(target));
            });

    assertThat(task.state()).isEqualTo(TaskState.DONE);
    assertThat(broker.git("ls-files").lines()).contains("up").doesNotContain("deps");
    assertThat(broker.repo.resolve("answer")).hasContent("42");
    assertThat(installed).hasContent("installed");
  }

  @Test
  void aDispatchNeitherPushesNorCleansACommitInASubmodule() throws IOException {
    addSubmodule();
    FakeGitHub github = broker.onGitHub();
    github.issue(7, "owner", "Fix it");
    agent(worktree -> commitIn(checkOutSubmodule(worktree), "new"));
    Dispatches dispatches = broker.services().dispatches();

    dispatches.start(
        broker.repo,
        Json.read(
            "{\"kind\":\"issue\",\"number\":7,\"preset\":\"p\",\"publish\":true}",
            DispatchRequest.class));

    assertThat(dispatches.show(broker.repo, "rally-7", true).detail()).contains("lib");
    assertThat(github.pulls()).isEmpty();
    assertThat(dispatches.clean(broker.repo, new CleanRequest(null, true, false)).kept())
        .singleElement()
        .extracting(CleanResult.Kept::why)
        .asString()
        .contains("lib");
  }
}
