package dev.rallish.adapters.sse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import org.junit.jupiter.api.Test;

class ServerEventTest {
  @Test
  void aByteOrderMarkIsNotPartOfTheFirstField() throws IOException {
    var events = new ArrayList<ServerEvent>();

    ServerEvent.readAll(
        new ByteArrayInputStream("\uFEFFdata: a\ndata\n\ndata\n\n".getBytes(UTF_8)), events::add);

    assertThat(events)
        .containsExactly(
            new ServerEvent(null, "message", "a\n"), new ServerEvent(null, "message", ""));
  }
}
