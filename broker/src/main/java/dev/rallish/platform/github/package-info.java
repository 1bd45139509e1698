/**
 * GitHub's REST API, reached through the user's own {@code gh}. It knows nothing of sessions, and
 * no text of an issue gets onto a command line.
 */
@NullMarked
package dev.rallish.platform.github;

import org.jspecify.annotations.NullMarked;
