/**
 * The rolling scratchpad that a session's roles share. It is a pure value: who summarizes it is the
 * runner's business.
 */
@NullMarked
package dev.rallish.engine.scratch;

import org.jspecify.annotations.NullMarked;
