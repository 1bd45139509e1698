package dev.rallish.api.http;

import dev.rallish.contract.Refusal;
import java.util.Optional;
import java.util.function.Function;

/**
 * A query parameter. A route lists it, and its handler reads it with {@link RouteExchange#get}.
 *
 * @param type its JSON Schema type
 * @param parser parses the value from the URL, which is empty if the parameter is missing
 */
record QueryParameter<T>(
    String name, String type, boolean required, Function<Optional<String>, T> parser) {

  static final QueryParameter<String> REPO =
      required("repo", "no repository was given", "Add ?repo=FOLDER to the URL.");
  static final QueryParameter<Optional<String>> OPTIONAL_REPO = text("repo");

  static QueryParameter<Optional<String>> text(String name) {
    return new QueryParameter<>(name, "string", false, given -> given);
  }

  /** A request without it is refused with this problem and hint. */
  static QueryParameter<String> required(String name, String problem, String hint) {
    return new QueryParameter<>(
        name, "string", true, given -> given.orElseThrow(() -> Refusal.invalid(problem, hint)));
  }

  /** Every value but "false" turns it on. */
  static QueryParameter<Boolean> flag(String name, boolean byDefault) {
    return new QueryParameter<>(
        name,
        "boolean",
        false,
        given -> given.map(value -> !value.equals("false")).orElse(byDefault));
  }

  static QueryParameter<Optional<Integer>> number(String name) {
    return new QueryParameter<>(
        name, "integer", false, given -> given.map(value -> RouteExchange.parseInt(name, value)));
  }
}
