package dev.rallish.fuzz;

import dev.rallish.adapters.acp.AcpProperties;
import dev.rallish.adapters.claude.ClaudeProperties;
import dev.rallish.adapters.codex.CodexProperties;
import dev.rallish.adapters.command.CommandProperties;
import dev.rallish.api.a2a.RequestProperties;
import dev.rallish.api.http.PeerProperties;
import dev.rallish.cli.ui.TerminalProperties;
import dev.rallish.daemon.setup.RegistrationProperties;
import dev.rallish.engine.store.LogProperties;
import dev.rallish.jobs.runner.JobLogProperties;
import dev.rallish.platform.config.YamlProperties;
import dev.rallish.platform.text.Resources;
import dev.rallish.repo.board.BoardProperties;
import dev.rallish.repo.board.imports.ImportProperties;
import dev.rallish.repo.team.files.TeamFileProperties;
import dev.rallish.repo.team.sharing.SharingProperties;
import java.util.List;

/**
 * Every parser of ours, for {@link ParsersTest} and {@link Fuzzer}. A property of a parser that is
 * not public lies in that parser's package. The samples are resources, parted by lines of "====".
 */
final class Targets {
  static final List<Target> ALL =
      List.of(
          of("amount", 500, TextProperties::anAmountIsItsDigits, "amounts"),
          of("text-file", 300, TextProperties::anyEncodingGivesTheSameText, "prose"),
          of("clip", 300, TextProperties::aClipFitsAndSplitsNoCharacter, "prose"),
          of("report", 400, TextProperties::onlyAClosingBlockReports, "reports"),
          of("redactor", 400, TextProperties::noSecretShowsHoweverItIsSplit, "secrets"),
          of("preset", 300, YamlProperties::aPresetIsReadOrRefusedWithItsLine, "presets"),
          of("config", 400, YamlProperties::aConfigIsReadOrRefusedWithItsLine, "configs"),
          of("yaml-edit", 400, YamlProperties::anEditChangesOneSetting, "configs"),
          of("yaml-scalar", 300, YamlProperties::aWordIsReadBack, "words"),
          of("log", 150, LogProperties::aLogOpensOrIsRefusedWithItsLine, "logs"),
          of("job-log", 200, JobLogProperties::aJobLogOpensOrIsRefusedWithAReason, "jobs"),
          of(
              "board",
              150,
              BoardProperties::aLineIsRefusedOrReadBackAndTheBoardCanBeDrawn,
              "boards"),
          of(
              "import",
              400,
              ImportProperties::aFileIsRefusedOrImportedOnceAndWithoutACycle,
              "imports"),
          of(
              "team-file",
              300,
              TeamFileProperties::anyMarkdownIsReadAndAnyMemoStaysOneEntry,
              "team"),
          of("upstreams", 400, SharingProperties::anEditChangesOneUpstream, "sharing"),
          of("mesh", 300, SharingProperties::aPeersFolderStaysUnderRemotes, "sharing"),
          of("upstream-export", 200, SharingProperties::anExportIsReadOrRefused, "sharing"),
          of("lines", 200, StreamProperties::linesAddUpToTheStream, "prose"),
          of("sse", 300, StreamProperties::eventsSurviveSplittingAndRewriting, "events"),
          of("troubles", 400, AgentProperties::anErrorKeepsItsWords, "troubles"),
          of("tool-policy", 400, AgentProperties::nothingAroundACommandLiftsItsRule, "commands"),
          of("claude", 1_000, ClaudeProperties::staysSound, "claude"),
          of("codex", 1_000, CodexProperties::staysSound, "codex"),
          of("acp", 1_000, AcpProperties::staysSound, "acp"),
          of("command-output", 300, CommandProperties::usageOnlyGrowsAndProseIsKept, "usage"),
          of("a2a-update", 400, RequestProperties::anUpdateSurvivesEveryDialect, "updates"),
          of("a2a-request", 300, RequestProperties::aRequestIsReadOrIsAFault, "requests"),
          of("peer-rows", 300, PeerProperties::onlyTheOwnersRowCounts, "sockets"),
          of("terminal", 300, TerminalProperties::nothingActsOnTheTerminal, "prose"),
          of("csv", 300, TerminalProperties::aCellStaysOneCellAndNoFormula, "words"),
          of("mcp-file", 60, RegistrationProperties::allElseInTheFileIsKept, "settings"));

  private Targets() {}

  private static Target of(String name, int runs, Target.Property property, String samples) {
    String text = Resources.text(Targets.class, samples + ".txt").stripTrailing();
    return new Target(name, runs, property, List.of(text.split("\n====\n", -1)));
  }
}
