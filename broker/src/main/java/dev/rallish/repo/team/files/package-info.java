/**
 * A team's folder in Squad's layout. This package reads its Markdown and JSON, edits them without
 * changing any other byte, and merges the inbox into the team's memory. It does not know where the
 * folder is or who holds its lock.
 */
@NullMarked
package dev.rallish.repo.team.files;

import org.jspecify.annotations.NullMarked;
