package dev.rallish.cli.command.team;

import picocli.CommandLine.Command;

@Command(
    name = "team",
    description = "Manage a team: who the agents are, and what they have decided and learned.",
    footer = "Example: rallish team init",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      // Members and memory.
      TeamMemberCommands.Init.class,
      TeamMemberCommands.Show.class,
      TeamMemberCommands.Add.class,
      TeamMemberCommands.Remove.class,
      TeamMemoryCommands.ShowContext.class,
      TeamMemoryCommands.Decide.class,
      TeamMemoryCommands.Merge.class,
      TeamSessionCommands.RunCeremony.class,
      TeamSessionCommands.Eval.class,
      // Where the team lives.
      TeamMoveCommands.Migrate.class,
      TeamSharedCommands.class,
      TeamMoveCommands.Export.class,
      TeamMoveCommands.Import.class,
      TeamBranchCommands.Fetch.class,
      TeamBranchCommands.Push.class,
      TeamBranchCommands.ListNotes.class,
      TeamBranchCommands.Promote.class,

      // Sharing.
      UpstreamCommands.class,
      MeshCommands.class,
    })
public final class TeamCommands {}
