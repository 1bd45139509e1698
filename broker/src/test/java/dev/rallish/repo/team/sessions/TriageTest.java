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

class TriageTest {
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

  private Triage.Pick pick(String roster, String routing, String task) {
    return new Triage(
            new Office(root).with("team.md", roster).with("routing.md", routing).team(), task)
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
    Triage.Pick pick = pick(Office.ROSTER, ROUTING, task);
    assertThat(pick.member().name()).isEqualTo(member);
    assertThat(pick.why()).contains(why);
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
    Triage.Pick pick =
        pick(spelling.apply(Office.ROSTER), spelling.apply(ROUTING), "Add a dark mode");
    assertThat(pick.member().name() + ": " + pick.why())
        .startsWith("Frontend: the task says \"dark mode\"");
    assertThat(new Office(root).team().members())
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
  void doesWithoutTheOptionalColumns() {
    Triage.Pick pick =
        pick(
            "## Members\n\n| Name |\n|--|\n| A |\n| B |\n",
            "## Routing Table\n\n| Work Type | Route To |\n|--|--|\n| Docs | B |\n",
            "Fix the docs");
    assertThat(pick.member().name()).isEqualTo("B");
  }

  @Test
  void saysSoWhenTheRoutingNamesNobody() {
    Team team =
        new Office(root)
            .with("team.md", Office.ROSTER)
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
  void aTaskForSomebodyWhoIsAwayIsRefused() {
    assertThatThrownBy(() -> pick(Office.ROSTER, ROUTING, "Legacy: fix it"))
        .hasMessageContaining("no longer active");
  }
}
