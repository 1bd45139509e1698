package dev.rallish.api.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PeerOwnerTest {
  private static final InetAddress LOOPBACK = InetAddress.ofLiteral("127.0.0.1");

  @ParameterizedTest
  @CsvSource({
    "0100007F:1000 0100007F:2000 01 0:0 00:0 0 0 0 77, true",
    "0000000000000000FFFF00000100007F:1000 0000000000000000FFFF00000100007F:2000 01 0:0 00:0 0 0 0 77, true",
    // In order: another user's socket; a socket that its owner closed; the daemon's own end;
    // another address with the same port.
    "0100007F:1000 0100007F:2000 01 0:0 00:0 0 1000 0 77, false",
    "0100007F:1000 0100007F:2000 05 0:0 03:0 0 0 0 0, false",
    "0100007F:2000 0100007F:1000 01 0:0 00:0 0 0 0 77, false",
    "0200007F:1000 0100007F:2000 01 0:0 00:0 0 0 0 77, false"
  })
  void onlyALiveSocketOfTheSameUserCounts(String row, boolean owned) {
    assertThat(
            PeerOwner.ownedIn(
                Stream.of("  0: " + row),
                new InetSocketAddress(LOOPBACK, 0x1000),
                new InetSocketAddress(LOOPBACK, 0x2000),
                "0"))
        .isEqualTo(owned);
  }

  @Test
  @Tag("all")
  void lsofFindsOurConnectionAndNotAMissingOne() throws IOException {
    try (var server = new ServerSocket(0, 1, LOOPBACK);
        var client = new Socket(LOOPBACK, server.getLocalPort())) {
      var peer = new InetSocketAddress(LOOPBACK, client.getLocalPort());

      assertThat(PeerOwner.byLsof(peer, new InetSocketAddress(LOOPBACK, server.getLocalPort())))
          .isTrue();
      assertThat(PeerOwner.byLsof(peer, new InetSocketAddress(LOOPBACK, 1))).isFalse();
    }
  }
}
