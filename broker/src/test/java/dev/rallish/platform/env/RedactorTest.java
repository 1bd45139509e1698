package dev.rallish.platform.env;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedactorTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          HTTPS_PROXY  | http://user:pass@host                 | tests pass by http://user:pass@host | tests pass by http://user:[redacted]@host
          https_proxy  | user:open-sesame@host:8080            | it is open-sesame                   | it is [redacted]
          DATABASE_URL | postgres://app:p%40ss+word@db/app     | p%40ss+word or p@ss+word            | [redacted] or [redacted]
          DATABASE_URL | mysql://app:p/ss@w0rd%@db/app         | mysql://app:p/ss@w0rd%@db/app       | mysql://app:[redacted]@db/app
          DATABASE_URL | postgres://postgres:postgres@db       | postgres://postgres:postgres@db     | postgres://postgres:[redacted]@db
          REDIS_URL    | redis://:12345678@cache               | 12345678 in redis://:12345678@cache | 12345678 in redis://:[redacted]@cache
          JDBC_URL     | jdbc:mysql://db/app?password=abc&x=1  | abc ?password=abc&x=1               | abc ?password=[redacted]&x=1
          BROKERS      | amqp://a:first-one@x,amqp://b:other-one@y | first-one, other-one            | [redacted], [redacted]
          REGISTRY     | http://host:8080/@scope/name          | http://host:8080/@scope/name        | http://host:8080/@scope/name
          """)
  void aPasswordInAUrlIsMasked(String name, String value, String text, String shown) {
    assertThat(new Redactor(Map.of(name, value)).redact(text)).isEqualTo(shown);
  }

  @Test
  void overlappingSecretsAreMaskedCompletely() {
    var redactor =
        new Redactor(
            Map.of(
                "A_KEY",
                "correct horse",
                "B_KEY",
                "correct horse battery",
                "C_KEY",
                "battery staple"));
    Redactor.Chunks chunks = redactor.chunks();

    assertThat(redactor.redact("a correct horse battery staple")).isEqualTo("a [redacted]");
    assertThat(chunks.next("a correct horse") + chunks.next(" battery") + chunks.flush())
        .isEqualTo("a [redacted]");
  }

  @Test
  void aWordTooLongToHoldBackIsNotCutThroughASecret() {
    var redactor = new Redactor(Map.of("A_KEY", "open-sesame", "DB", "db://h?password=pw"));
    String word = "open-sesame?password=pw&" + "x".repeat(8_160);
    Redactor.Chunks chunks = redactor.chunks();
    var shown = new StringBuilder(chunks.next(word));
    for (int i = 0; i < 40; i++) {
      shown.append(chunks.next("x"));
    }

    assertThat(shown.toString()).startsWith("[redacted]?password=[redacted]&x");
    assertThat(shown + chunks.flush()).isEqualTo(redactor.redact(word + "x".repeat(40)));
  }
}
