package dev.rallish.cli.command.session;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.SessionFollower;
import dev.rallish.cli.io.Invocation;
import dev.rallish.cli.ui.Mark;
import dev.rallish.contract.StartRequest;
import dev.rallish.engine.preset.Presets;
import dev.rallish.engine.session.Engine;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.git.Commits;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.text.Resources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description =
        "See rallish fix a real bug in a sample repository. It needs no agent and no key.",
    footer = "Example: rallish demo --runtime claude")
public final class DemoCommand extends Action {
  private static final String TASK =
      "leap.sh is wrong about some years, and sh test.sh fails. Make it follow the Gregorian calendar.";
  private static final List<String> ROLES = List.of("executor", "reviewer");

  @Option(
      names = "--runtime",
      paramLabel = "RUNTIME[:MODEL]",
      description = "Use a real agent, such as claude, in place of the scripted ones.")
  @Nullable String runtime;

  @Override
  protected int run(CommandContext context) throws IOException {
    Invocation invocation = context.invocation();
    BrokerClient broker = context.brokerOfThisVersion();
    Path folder = Files.createTempDirectory(Files.createDirectories(invocation.home().demos()), "");
    Path repo = sampleRepository(folder.resolve("leap-year"), invocation);
    var roles = new ArrayList<StartRequest.RoleOverride>();
    for (String role : ROLES) {
      roles.add(
          runtime == null
              ? scripted(role, folder, context.ui().fancy())
              : real(role, Engine.parse(runtime)));
    }
    context
        .ui()
        .err()
        .say(
            Mark.HEAD,
            runtime == null
                ? "A demo with scripted agents: two shell scripts stand in for the models.\nThe daemon, the edits, the test runs and the checkpoints are real."
                : "A demo with " + runtime + " in both roles. It uses your account.");

    // Uses the built-in preset, even if the user has a preset of the same name.
    Path preset =
        Files.writeString(
            folder.resolve("pair-review.yaml"), Resources.text(Presets.class, "pair-review.yaml"));
    var local =
        new StartRequest.Local(
            folder.toString(), invocation.environment(), List.of(), "sh test.sh", roles);
    var follower = new SessionFollower(context, broker, json);
    int code =
        follower.startAndFollow(
            () ->
                broker.start(
                    StartRequest.builder()
                        .preset(preset.toString())
                        .task(TASK)
                        .repo(repo.toString())
                        .local(local)
                        .build()),
            Instant.MIN,
            false);
    if (code == ExitCodes.DONE && !json) {
      context.ui().out().plain("");
      broker.diff(follower.session().id(), null, context.ui().diff());
      context.ui().out().plain("");
      context
          .ui()
          .out()
          .hint(
              "Now in a repository of your own: rallish squash --task \"Make the failing test pass\"");
    }
    return code;
  }

  private static Path sampleRepository(Path repo, Invocation invocation) throws IOException {
    Files.createDirectories(repo);
    for (String file : List.of("leap.sh", "test.sh")) {
      unpack(file, repo);
    }
    Git git = new Git(repo, new Environment(invocation.environment()).basics()).asRallish();
    git.run("init", "--quiet");
    git.run("add", "--force", ".");
    Commits.commitIndex(git, "Tell leap years");
    return repo;
  }

  /** On a terminal the scripts run slowly, so that there is something to watch. */
  private static StartRequest.RoleOverride scripted(String role, Path folder, boolean paced)
      throws IOException {
    return new StartRequest.RoleOverride(
        role,
        "command",
        "scripted",
        List.of("/bin/sh", unpack(role + ".sh", folder).toString(), paced ? "1" : "0"));
  }

  private static StartRequest.RoleOverride real(String role, Engine engine) {
    return new StartRequest.RoleOverride(role, engine.runtime(), engine.model(), null);
  }

  private static Path unpack(String name, Path folder) throws IOException {
    return Files.writeString(
        folder.resolve(name), Resources.text(DemoCommand.class, "demo/" + name));
  }
}
