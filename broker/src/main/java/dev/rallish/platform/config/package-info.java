/** Reads and edits the user's config.yaml, and defines its keys and defaults. */
@NullMarked
package dev.rallish.platform.config;

import org.jspecify.annotations.NullMarked;
