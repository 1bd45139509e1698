package dev.rallish.api.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Health;
import dev.rallish.released.Listing;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/** A client that was written against a release must still find its routes and their fields. */
class ReleasedRoutesTest {
  private final List<String> facts = new ArrayList<>();

  @Test
  void everyRouteAndFieldIsKept() throws IOException, ReflectiveOperationException {
    JsonNode document = routes().document(new Health("0", 0, 0));
    document
        .get("paths")
        .forEachEntry(
            (path, methods) ->
                methods.forEachEntry(
                    (method, route) -> add(method.toUpperCase(Locale.ROOT) + " " + path, route)));
    document
        .at("/components/schemas")
        .forEachEntry(
            (name, schema) ->
                schema
                    .path("properties")
                    .forEachEntry((field, _) -> facts.add(name + " has " + field)));

    Listing.check("routes.txt", facts.stream());
  }

  /** No route is called, so none needs the services behind it. */
  private static Routes routes() throws ReflectiveOperationException {
    Constructor<?> services = Services.class.getConstructors()[0];
    return new Routes(
        (Services) services.newInstance(new Object[services.getParameterCount()]), null);
  }

  private void add(String name, JsonNode route) {
    facts.add(name + " is open to " + route.get("x-access").asText());
    for (JsonNode parameter : route.get("parameters")) {
      facts.add(
          "%s takes %s: %s%s"
              .formatted(
                  name,
                  parameter.get("name").asText(),
                  parameter.at("/schema/type").asText(),
                  parameter.get("required").asBoolean() ? ", required" : ""));
    }
    addContent(name + " reads", route.path("requestBody"));
    route
        .get("responses")
        .forEachEntry(
            (status, response) -> {
              if (!status.equals("default")) {
                facts.add(name + " answers " + status);
                addContent(name + " answers " + status + " with", response);
              }
            });
  }

  private void addContent(String what, JsonNode message) {
    message
        .path("content")
        .forEachEntry(
            (type, content) ->
                facts.add(
                    (what
                            + " "
                            + type
                            + " "
                            + content.findPath("$ref").asText().replaceFirst(".*/", "")
                            + (content.at("/schema/items").isMissingNode() ? "" : "[]"))
                        .strip()));
  }
}
