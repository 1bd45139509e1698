/**
 * What a job is: the events of its log, the state that they add up to, and the function by which
 * each kind picks its next steps. It is pure, like the session's rules: it touches no file, clock
 * or thread.
 */
@NullMarked
package dev.rallish.jobs.core;

import org.jspecify.annotations.NullMarked;
