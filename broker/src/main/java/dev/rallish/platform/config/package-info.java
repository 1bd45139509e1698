/** The user's config.yaml: its keys, its defaults, and reading it again when it changes. */
@NullMarked
package dev.rallish.platform.config;

import org.jspecify.annotations.NullMarked;
