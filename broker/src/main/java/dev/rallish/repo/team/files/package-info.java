/**
 * A team's folder in Squad's layout: reading its Markdown and JSON, editing them with all else kept
 * byte for byte, and moving the inbox into the team's memory. It does not know where the folder
 * lies, or who holds its lock.
 */
@NullMarked
package dev.rallish.repo.team.files;

import org.jspecify.annotations.NullMarked;
