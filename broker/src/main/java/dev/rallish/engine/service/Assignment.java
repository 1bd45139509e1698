package dev.rallish.engine.service;

import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.session.Origin;
import dev.rallish.engine.session.Passage;
import dev.rallish.engine.session.Place;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a feature that is built on sessions adds to a request for one.
 *
 * @param place a checkout that the feature has made and will remove, or null for the usual place
 * @param labels by which it finds the session again
 * @param origin the earlier work that the folder holds, which a review must then cover too
 * @param tailor fits the preset to the job, before its roles are filled
 * @param ceremonies whether the team's ceremonies are held around it. Planning and reviewing have
 *     none
 * @param beforeStart is given the session's id before the session exists, and may throw to prevent
 *     it
 */
public record Assignment(
    @Nullable Place place,
    Map<String, String> labels,
    List<Passage> context,
    @Nullable Origin origin,
    UnaryOperator<Preset> tailor,
    boolean ceremonies,
    Consumer<String> beforeStart) {
  public static final Assignment NONE = new Assignment(null, Map.of(), List.of(), null);

  public Assignment(
      @Nullable Place place,
      Map<String, String> labels,
      List<Passage> context,
      @Nullable Origin origin) {
    this(place, labels, context, origin, UnaryOperator.identity(), true, _ -> {});
  }

  public Assignment tailoredBy(UnaryOperator<Preset> other) {
    return new Assignment(place, labels, context, origin, other, ceremonies, beforeStart);
  }

  public Assignment withoutCeremonies() {
    return new Assignment(place, labels, context, origin, tailor, false, beforeStart);
  }

  public Assignment withLabel(String name, String value) {
    var more = new HashMap<>(labels);
    more.put(name, value);
    return new Assignment(
        place, Map.copyOf(more), context, origin, tailor, ceremonies, beforeStart);
  }

  /** Adds a listener, which is called before those that it has. */
  public Assignment beforeStart(Consumer<String> listener) {
    return new Assignment(
        place, labels, context, origin, tailor, ceremonies, listener.andThen(beforeStart));
  }
}
