package dev.rallish.api.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.helidon.webserver.http.HttpRouting;
import java.lang.reflect.Constructor;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class OpenApiTest {
  /** Only the table is built, so no route needs the services behind it. */
  @Test
  void itDescribesEveryRouteAndNoOther() throws ReflectiveOperationException {
    var registered = new TreeSet<String>();
    var routing =
        (HttpRouting.Builder)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {HttpRouting.Builder.class},
                (self, method, args) -> {
                  if (args[0] instanceof String path && !path.endsWith("*")) {
                    registered.add(
                        method.getName().replace("any", "post").toUpperCase(Locale.ROOT)
                            + " "
                            + path);
                  }
                  return self;
                });
    Constructor<?> services = Services.class.getConstructors()[0];

    new Routes((Services) services.newInstance(new Object[services.getParameterCount()]), null)
        .onSocket(routing);

    assertThat(OpenApi.lines()).map(List::getFirst).containsExactlyInAnyOrderElementsOf(registered);
  }
}
