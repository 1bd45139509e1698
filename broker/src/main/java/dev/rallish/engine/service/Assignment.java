package dev.rallish.engine.service;

import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.session.Origin;
import dev.rallish.engine.session.Passage;
import dev.rallish.engine.session.Place;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a feature that is built on sessions adds to a request for one.
 *
 * @param place a checkout that the feature has made and will remove, or null for the usual place
 * @param labels by which it finds the session again
 * @param origin the earlier work that the folder holds, which a review must then cover too
 * @param tailor fits the preset to the job, before its roles are filled
 */
public record Assignment(
    @Nullable Place place,
    Map<String, String> labels,
    List<Passage> context,
    @Nullable Origin origin,
    UnaryOperator<Preset> tailor) {
  public Assignment(
      @Nullable Place place,
      Map<String, String> labels,
      List<Passage> context,
      @Nullable Origin origin) {
    this(place, labels, context, origin, UnaryOperator.identity());
  }

  public static final Assignment NONE = new Assignment(null, Map.of(), List.of(), null);
}
