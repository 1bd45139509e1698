package dev.rallish.repo.board.imports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Refusal;
import dev.rallish.fuzz.Input;
import dev.rallish.repo.board.rules.Board;

public final class ImportProperties {
  private ImportProperties() {}

  public static void aFileIsRefusedOrImportedOnceAndWithoutACycle(Input input) {
    Imports.Outcome first;
    try {
      first = Imports.read(Board.EMPTY, "f", input.text(), () -> "");
    } catch (Refusal e) {
      assertThat(e).hasMessageMatching("(?s)f(:\\d+: .*| is empty)");
      return;
    }
    Board board = Board.EMPTY.with(first.changes());
    assertThat(board.tasks())
        .hasSameSizeAs(first.report().added())
        .allMatch(task -> board.cycleThrough(task).isEmpty());
    assertThat(Imports.read(board, "f", input.text(), () -> "").changes()).isEmpty();
  }
}
