/** The fake runtime, for trying rallish and its presets with nothing installed. */
@NullMarked
package dev.rallish.adapters.fake;

import org.jspecify.annotations.NullMarked;
