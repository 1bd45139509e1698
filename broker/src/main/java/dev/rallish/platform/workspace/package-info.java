/**
 * Identifies the work folder's content by one id, and detects its test command. Folders in git get
 * checkpoints from the git package. Other folders are only watched for changes.
 */
@NullMarked
package dev.rallish.platform.workspace;

import org.jspecify.annotations.NullMarked;
