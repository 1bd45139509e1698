package dev.rallish.repo.team.sessions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class MemberRankerTest {
  private static final String ROUTING =
      """
      ## Routing Table

      | Work Type | Route To | Examples |
      |---|---|---|
      | Storage | Legacy, Backend | log replay, locking, 저장소 |
      | Looks | Frontend | css, dark mode |

      ## Module Ownership

      | Module | Primary | Secondary |
      |---|---|---|
      | `src/` | Backend | — |
      | `src/web/` | Frontend | — |
      """;

  @TempDir Path root;

  private MemberRanker.Candidate pick(String roster, String routing, String task) {
    return new MemberRanker(
            new TeamProjectFixture(root).with("team.md", roster).with("routing.md", routing).team(),
            task)
        .ranking()
        .getFirst();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Frontend, fix the log replay in src/ | Frontend | addresses
      Ask @owner about dark mode | Owner | addresses
      Fix the locking in src/web/app.js | Frontend | src/web/
      Fix the locking | Backend | "locking"
      저장소를 고쳐 주세요 | Backend | 저장소
      Add a Dark Mode | Frontend | "dark mode"
      Unlocking the frontend | Frontend | their role
      Scribe: mail me@backend.example | Backend | their role
      Something else | Lead | goes to the lead
      """)
  void picksAndSaysWhy(String task, String member, String why) {
    MemberRanker.Candidate candidate = pick(TeamProjectFixture.ROSTER, ROUTING, task);
    assertThat(candidate.member().name()).isEqualTo(member);
    assertThat(candidate.why()).contains(why);
  }

  static List<UnaryOperator<String>> spellings() {
    return List.of(
        text -> "\uFEFF" + text.replace("\n", "\r\n"),
        text ->
            text.replace("Frontend |", "Frontend 👩‍💻 |").replace("| Backend |", "| 🔧 Backend |"),
        text ->
            text.replace("| Frontend |", "| **Frontend** |").replace("| Name |", "| **Name** |"),
        text -> text.replaceAll("(?m)^\\|([^|]*)\\|([^|]*)\\|(.*)$", "|$2|$3$1|"),
        text -> text.replaceAll("(?m)^\\| ?| ?\\|$", ""),
        text ->
            text.replace("## Members", "## 👥 Team Roster")
                .replace("## Routing Table", "## Work Type -> Agent")
                .replace("Route To", "Agent"));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void readsTablesAsPeopleWriteThem(UnaryOperator<String> spelling) {
    MemberRanker.Candidate candidate =
        pick(spelling.apply(TeamProjectFixture.ROSTER), spelling.apply(ROUTING), "Add a dark mode");
    assertThat(candidate.member().name() + ": " + candidate.why())
        .startsWith("Frontend: the task says \"dark mode\"");
    assertThat(new TeamProjectFixture(root).team().members())
        .extracting(member -> member.name() + " " + member.kind() + " " + member.active())
        .containsExactly(
            "Lead AGENT true",
            "Backend AGENT true",
            "Frontend AGENT true",
            "Owner HUMAN true",
            "Legacy AGENT false",
            "Scribe CLERK true");
  }

  @Test
  void worksWithoutTheOptionalColumns() {
    MemberRanker.Candidate candidate =
        pick(
            "## Members\n\n| Name |\n|--|\n| A |\n| B |\n",
            "## Routing Table\n\n| Work Type | Route To |\n|--|--|\n| Docs | B |\n",
            "Fix the docs");
    assertThat(candidate.member().name()).isEqualTo("B");
  }

  @Test
  void warnsWhenTheRoutingNamesNobody() {
    Team team =
        new TeamProjectFixture(root)
            .with("team.md", TeamProjectFixture.ROSTER)
            .with(
                "routing.md",
                "## Routing Table\n\n| Work Type | Examples |\n|--|--|\n| Docs | readme |\n")
            .team();
    assertThat(team.routingWarnings())
        .singleElement()
        .asString()
        .contains("contains no rules", "Route To");
  }

  @Test
  void aTaskForAnInactiveMemberIsRefused() {
    assertThatThrownBy(() -> pick(TeamProjectFixture.ROSTER, ROUTING, "Legacy: fix it"))
        .hasMessageContaining("no longer active");
  }
}
