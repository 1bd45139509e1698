package dev.rallish.repo.board;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.cli.ui.Mermaid;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskView;
import dev.rallish.fuzz.Input;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Change;
import java.util.ArrayList;
import java.util.List;

public final class BoardProperties {
  private BoardProperties() {}

  public static void aLineIsRefusedOrReadBackAndTheBoardCanBeDrawn(Input input) {
    var changes = new ArrayList<Change>();
    for (String line : input.text().lines().toList()) {
      try {
        BoardLines.read(line.strip()).ifPresent(changes::add);
      } catch (IllegalArgumentException e) {
        assertThat(e.getMessage()).startsWith("it");
      }
    }
    changes.forEach(
        change -> assertThat(BoardLines.read(BoardLines.write(change))).contains(change));
    List<TaskView> tasks = Board.EMPTY.with(changes).list(TaskFilter.ALL);
    assertThat(Board.EMPTY.with(changes.reversed()).list(TaskFilter.ALL)).isEqualTo(tasks);
    assertThat(Mermaid.of(tasks).chars().filter(each -> each == '"')).hasSize(2 * tasks.size());
  }
}
