package dev.rallish.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.adapters.process.Lines;
import dev.rallish.adapters.sse.ServerEvent;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

final class StreamProperties {
  private StreamProperties() {}

  static void linesAddUpToTheStream(Input input) {
    var lines = new ArrayList<String>();
    Lines.drain(input.trickle(input.bytes()), lines::add);

    assertThat(lines)
        .isEqualTo(input.text().isEmpty() ? List.of() : List.of(input.text().split("(?<=\n)")));
  }

  static void eventsSurviveSplittingAndRewriting(Input input) throws IOException {
    List<ServerEvent> events = events(new ByteArrayInputStream(input.bytes()));
    assertThat(events(input.trickle(input.bytes()))).isEqualTo(events);

    var written = new StringBuilder(input.oneOf(List.of("", "\uFEFF")));
    for (ServerEvent event : events) {
      written.append(event.id() == null ? "" : "id: " + event.id() + "\n");
      written.append("event: " + event.name() + "\n: a comment\n");
      written.append("data: " + event.data().replace("\n", "\ndata: ") + "\n\n");
    }
    String text = written.toString().replace("\n", input.oneOf(List.of("\n", "\r\n", "\r")));
    assertThat(events(input.trickle(text.getBytes(UTF_8)))).isEqualTo(events);
  }

  private static List<ServerEvent> events(InputStream stream) throws IOException {
    var events = new ArrayList<ServerEvent>();
    assertThat(ServerEvent.readAll(stream, events::add)).isTrue();
    return events;
  }
}
