/** The claude runtime: Claude Code as one long-lived process that speaks stream-json. */
@NullMarked
package dev.rallish.adapters.claude;

import org.jspecify.annotations.NullMarked;
