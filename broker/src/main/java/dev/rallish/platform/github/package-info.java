/**
 * Calls GitHub's REST API through the user's own {@code gh}. It knows nothing about sessions, and
 * never puts an issue's text on a command line.
 */
@NullMarked
package dev.rallish.platform.github;

import org.jspecify.annotations.NullMarked;
