/** The claude runtime: Claude Code as one warm process that speaks stream-json. */
@NullMarked
package dev.rallish.adapters.claude;

import org.jspecify.annotations.NullMarked;
