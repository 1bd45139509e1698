/**
 * Selects the environment variables that agents and tests get, and masks secrets in their output.
 * The environment is kept only in memory.
 */
@NullMarked
package dev.rallish.platform.env;

import org.jspecify.annotations.NullMarked;
