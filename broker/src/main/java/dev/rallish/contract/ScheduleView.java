package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A schedule, and how it stands.
 *
 * @param session the last that it started
 * @param problem why none was started when it was last due
 */
public record ScheduleView(
    @JsonUnwrapped ScheduleRequest schedule,
    @Nullable Instant nextAt,
    @Nullable Instant lastAt,
    @Nullable String session,
    @Nullable String problem) {}
