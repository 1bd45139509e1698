package dev.rallish.cli.command.team;

import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.SharingReports;
import dev.rallish.repo.team.sharing.Mesh;
import dev.rallish.repo.team.sharing.PeerView;
import dev.rallish.repo.team.sharing.Publication;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "mesh",
    description = "Exchange summaries with the other squads of mesh.json.",
    footer = "Example: rallish team mesh sync",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {MeshCommands.Sync.class, MeshCommands.Publish.class, MeshCommands.ListAll.class})
final class MeshCommands {
  private static int report(Action action, CommandContext context, List<PeerView> peers) {
    peers.forEach(each -> SharingReports.warn(context.ui().err(), each.warnings()));
    return action.printResult(context, peers, out -> SharingReports.peers(out, peers));
  }

  @Command(
      name = "sync",
      description =
          "Fetch the peers' summaries. If a peer is unreachable, its last good copy is kept.",
      footer = "Example: rallish team mesh sync")
  static final class Sync extends TeamAction {
    @Option(
        names = "--trust",
        paramLabel = "PEER",
        description =
            "From now on, allow sending this peer's token to the host that mesh.json names.")
    List<String> trusted = new ArrayList<>();

    @Override
    protected int run(CommandContext context) throws IOException {
      Mesh mesh = Mesh.require(place(context));
      for (String peer : trusted) {
        context.ui().err().say(Mark.OK, mesh.trust(peer));
      }
      return report(this, context, mesh.sync());
    }
  }

  @Command(
      name = "publish",
      description = "Push our summary to our own folder of the mesh's repository.",
      footer = "Example: rallish team mesh publish")
  static final class Publish extends TeamAction {
    @Parameters(paramLabel = "FILE", arity = "0..1", description = "Default: .mesh/SUMMARY.md.")
    @Nullable String file;

    @Option(
        names = "--as",
        paramLabel = "SQUAD",
        description = "Our squad. Default: \"self\" in mesh.json, or the repository's folder name.")
    @Nullable String squad;

    @Override
    protected int run(CommandContext context) throws IOException {
      Publication done =
          Mesh.require(place(context))
              .publish(Optional.ofNullable(squad), Optional.ofNullable(file).map(context::path));
      String form = done.changed() ? "Published %s to %s of %s." : "%s is up to date on %s of %s.";
      return printResult(
          context,
          done,
          out ->
              out.say(
                  Mark.OK,
                  form.formatted(done.squad() + "/SUMMARY.md", done.branch(), done.source())));
    }
  }

  @Command(
      name = "list",
      description = "Show the peers, and the state of their summaries.",
      footer = "Example: rallish team mesh list")
  static final class ListAll extends TeamAction {
    @Override
    protected int run(CommandContext context) {
      return report(this, context, Mesh.of(place(context)).map(Mesh::list).orElse(List.of()));
    }
  }
}
