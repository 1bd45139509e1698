package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A schedule and its current state.
 *
 * @param session the last session that the schedule started
 * @param problem why no session was started at the last scheduled time
 */
public record ScheduleView(
    @JsonUnwrapped ScheduleRequest schedule,
    @Nullable Instant nextAt,
    @Nullable Instant lastAt,
    @Nullable String session,
    @Nullable String problem) {}
