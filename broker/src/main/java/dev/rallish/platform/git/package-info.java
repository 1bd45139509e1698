/**
 * Creates checkpoints and worktrees with the user's own git. It writes objects and refs under
 * refs/rallish, and never the user's HEAD, index, stash or config.
 */
@NullMarked
package dev.rallish.platform.git;

import org.jspecify.annotations.NullMarked;
