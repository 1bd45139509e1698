package dev.rallish.engine.service;

import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.session.Origin;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.engine.session.WorkLocation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Extra options for starting a session, set by features that are built on sessions.
 *
 * @param place a checkout that the feature has made and will remove, or null for the usual place
 * @param labels labels that the feature uses to find the session again
 * @param origin the earlier work that the folder contains, which a review must then cover too
 * @param presetAdapter adapts the preset to the job, before its roles are filled
 * @param ceremonies whether the team's ceremonies run before and after the session. Planning and
 *     reviewing have none
 * @param beforeStart called with the session's id before the session exists. It may throw to
 *     prevent the start
 */
public record StartOptions(
    @Nullable WorkLocation place,
    Map<String, String> labels,
    List<PromptSection> context,
    @Nullable Origin origin,
    UnaryOperator<Preset> presetAdapter,
    boolean ceremonies,
    Consumer<String> beforeStart) {
  public static final StartOptions NONE = new StartOptions(null, Map.of(), List.of(), null);

  public StartOptions(
      @Nullable WorkLocation place,
      Map<String, String> labels,
      List<PromptSection> context,
      @Nullable Origin origin) {
    this(place, labels, context, origin, UnaryOperator.identity(), true, _ -> {});
  }

  public StartOptions withPresetAdapter(UnaryOperator<Preset> other) {
    return new StartOptions(place, labels, context, origin, other, ceremonies, beforeStart);
  }

  public StartOptions withoutCeremonies() {
    return new StartOptions(place, labels, context, origin, presetAdapter, false, beforeStart);
  }

  public StartOptions withLabel(String name, String value) {
    var more = new HashMap<>(labels);
    more.put(name, value);
    return new StartOptions(
        place, Map.copyOf(more), context, origin, presetAdapter, ceremonies, beforeStart);
  }

  /** Adds a listener, which is called before the existing listeners. */
  public StartOptions beforeStart(Consumer<String> listener) {
    return new StartOptions(
        place, labels, context, origin, presetAdapter, ceremonies, listener.andThen(beforeStart));
  }
}
