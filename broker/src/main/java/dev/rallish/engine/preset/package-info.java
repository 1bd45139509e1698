/** Finds, reads and validates presets, and records which repositories' presets the user trusts. */
@NullMarked
package dev.rallish.engine.preset;

import org.jspecify.annotations.NullMarked;
