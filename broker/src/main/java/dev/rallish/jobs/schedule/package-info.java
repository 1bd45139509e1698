/**
 * Starts sessions by the clock. The schedules are the user's own, in the home, and run in the
 * daemon's environment.
 */
@NullMarked
package dev.rallish.jobs.schedule;

import org.jspecify.annotations.NullMarked;
