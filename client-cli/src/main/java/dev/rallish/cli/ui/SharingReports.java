package dev.rallish.cli.ui;

import dev.rallish.contract.Json;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.sharing.PeerView;
import dev.rallish.repo.team.sharing.UpstreamView;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Prints upstreams and peers. */
public final class SharingReports {
  private static final int MAX_HEADLINE_CHARS = 60;

  private SharingReports() {}

  public static void upstreams(Printer out, List<UpstreamView> upstreams) {
    if (upstreams.isEmpty()) {
      out.say(Mark.STEP, "The team has no upstreams.");
      out.hint("Add one with: rallish team upstream add SOURCE");
      return;
    }
    TextTable.print(
        out,
        List.of("UPSTREAM", "TYPE", "STATE", "PROVIDES", "SOURCE"),
        upstreams.stream()
            .map(
                each ->
                    List.of(
                        each.name(),
                        each.type(),
                        Json.word(each.state()),
                        contents(each),
                        each.source() + (each.ref() == null ? "" : " at " + each.ref())))
            .toList());
  }

  public static String contents(UpstreamView upstream) {
    List<String> parts =
        Stream.of(
                upstream.skills().isEmpty() ? "" : Words.count(upstream.skills().size(), "skill"),
                upstream.decisions() ? "decisions" : "",
                upstream.wisdom() ? "wisdom" : "",
                upstream.routing() ? "routing" : "")
            .filter(part -> !part.isEmpty())
            .toList();
    return parts.isEmpty() ? "nothing" : Words.list(parts, "and");
  }

  public static void peers(Printer out, List<PeerView> peers) {
    if (peers.isEmpty()) {
      out.say(Mark.STEP, "The team has no peers. They are listed in mesh.json.");
      return;
    }
    TextTable.print(
        out,
        List.of("PEER", "ZONE", "STATE", "SYNCED", "SAYS"),
        peers.stream()
            .map(
                each ->
                    List.of(
                        each.name(),
                        each.zone(),
                        Json.word(each.state()),
                        Objects.toString(each.lastSynced(), "-"),
                        Clip.line(each.summary(), MAX_HEADLINE_CHARS)))
            .toList());
  }

  public static void warn(Printer err, List<String> warnings) {
    warnings.forEach(warning -> err.say(Mark.WARNING, err.withProgramName(warning)));
  }
}
