package dev.rallish.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.net.URISyntaxException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.platform.commons.support.ReflectionSupport;

/** Whatever the daemon writes, a client reads back unchanged. */
class WireTest {
  private static final Map<Class<?>, Object> SAMPLES =
      Map.of(
          String.class,
          "text",
          int.class,
          1,
          Integer.class,
          2,
          long.class,
          3L,
          Long.class,
          4L,
          double.class,
          1.5,
          boolean.class,
          true,
          Boolean.class,
          true,
          BigDecimal.class,
          BigDecimal.TWO,
          Instant.class,
          Instant.parse("2026-01-02T03:04:05.678Z"));

  static Stream<Class<?>> records() throws URISyntaxException {
    var folder = new File(Json.class.getResource("Json.class").toURI()).getParentFile();
    return Arrays.stream(folder.list())
        .sorted()
        .<Class<?>>map(
            file ->
                ReflectionSupport.tryToLoadClass(
                        Json.class.getPackageName() + "." + file.replace(".class", ""))
                    .getOrThrow(IllegalStateException::new))
        .filter(Class::isRecord);
  }

  private static Object sample(Type type, int depth) throws ReflectiveOperationException {
    if (type instanceof ParameterizedType generic) {
      Type[] of = generic.getActualTypeArguments();
      return of.length == 2
          ? Map.of("key", sample(of[1], depth))
          : depth > 2 ? List.of() : List.of(sample(of[0], depth + 1));
    }
    Class<?> raw = type instanceof Class<?> plain ? plain : String.class;
    if (!raw.isRecord()) {
      return raw.isEnum()
          ? raw.getEnumConstants()[0]
          : raw == LocalDate.class ? LocalDate.of(2026, 1, 2) : SAMPLES.get(raw);
    }
    var values = new ArrayList<Object>();
    for (RecordComponent component : raw.getRecordComponents()) {
      values.add(sample(component.getGenericType(), depth));
    }
    return raw.getDeclaredConstructor(
            Arrays.stream(raw.getRecordComponents())
                .map(RecordComponent::getType)
                .toArray(Class<?>[]::new))
        .newInstance(values.toArray());
  }

  @ParameterizedTest
  @MethodSource("records")
  void aRecordSurvivesJsonWithItsKeysInSnakeCase(Class<?> type)
      throws ReflectiveOperationException {
    Object sent = sample(type, 0);

    String json = Json.write(sent);

    assertThat(Json.read(json, type)).isEqualTo(sent);
    assertThat(json).doesNotContainPattern("\"\\w*[A-Z]\\w*\":");
  }
}
