/**
 * The rolling scratchpad that a session's roles share. It is a pure value: the runner decides who
 * summarizes it.
 */
@NullMarked
package dev.rallish.engine.scratch;

import org.jspecify.annotations.NullMarked;
