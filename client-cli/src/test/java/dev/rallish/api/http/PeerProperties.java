package dev.rallish.api.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.fuzz.Input;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.stream.Stream;

public final class PeerProperties {
  private static final InetAddress LOOPBACK = InetAddress.ofLiteral("127.0.0.1");
  private static final String OURS = "0: 0100007F:1000 0100007F:2000 01 0:0 00:0 0 501 0 77";

  private PeerProperties() {}

  public static void onlyTheOwnersRowCounts(Input input) {
    List<String> rows = input.text().lines().toList();
    assertThat(owned(Stream.concat(rows.stream(), Stream.of(OURS)))).isTrue();
    for (String row : rows) {
      if (owned(Stream.of(row))) {
        List<String> columns = List.of(row.strip().split("\\s+"));
        assertThat(columns.get(1) + " " + columns.get(2))
            .matches("\\w*0100007F:1000 \\w*0100007F:2000");
        assertThat(columns.get(7)).isEqualTo("501");
        assertThat(columns.get(9)).isNotEqualTo("0");
      }
    }
  }

  private static boolean owned(Stream<String> rows) {
    return PeerOwner.ownedIn(
        rows,
        new InetSocketAddress(LOOPBACK, 0x1000),
        new InetSocketAddress(LOOPBACK, 0x2000),
        "501");
  }
}
