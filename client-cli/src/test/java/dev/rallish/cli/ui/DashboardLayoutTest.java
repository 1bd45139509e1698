package dev.rallish.cli.ui;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.jline.utils.AttributedString;
import org.junit.jupiter.api.Test;

class DashboardLayoutTest {
  @Test
  void aTranscriptOfWrappedWideLinesScrollsBackToItsFirstRow() {
    var frames = new DashboardLayout(20, 6);
    List<String> lines = IntStream.range(0, 12).mapToObj(turn -> turn + "한".repeat(40)).toList();
    int back = 0;
    for (int presses = 0; presses < 100; presses++) {
      back = Math.min(back + 1, frames.maxScroll(frames.wrapped(lines, back + 1)));
    }

    List<AttributedString> screen =
        frames.transcript("title", frames.wrapped(lines, back), back, "");

    assertThat(screen).hasSize(6).allMatch(row -> row.columnLength() <= 20);
    assertThat(screen.get(1).toString()).startsWith("0한");
  }
}
