package dev.rallish.contract;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A preset that a session can be started with. */
public record PresetView(
    String name, @Nullable String description, List<String> roles, Budget budget) {}
