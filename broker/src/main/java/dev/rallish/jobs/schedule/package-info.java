/**
 * Starts sessions at scheduled times. Schedules belong to the user, are stored in the rallish home,
 * and run in the daemon's environment.
 */
@NullMarked
package dev.rallish.jobs.schedule;

import org.jspecify.annotations.NullMarked;
