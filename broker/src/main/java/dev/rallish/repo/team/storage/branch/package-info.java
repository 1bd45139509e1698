/**
 * A team's orphan branch and its notes, as git objects: the working copy, merging the changes of
 * two clones, and finding out whether a work branch was merged. This package moves only the team's
 * own refs, and never uses the user's index.
 */
@NullMarked
package dev.rallish.repo.team.storage.branch;

import org.jspecify.annotations.NullMarked;
