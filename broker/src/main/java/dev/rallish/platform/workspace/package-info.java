/**
 * The work folder as the broker sees it: its content as one id, and the test command that it seems
 * to have. Folders in git get checkpoints from the git package; the rest are only watched for
 * change.
 */
@NullMarked
package dev.rallish.platform.workspace;

import org.jspecify.annotations.NullMarked;
