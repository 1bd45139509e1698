/**
 * A team's orphan branch and its notes, as git objects: the copy that is read and edited, the
 * merging of what two clones wrote, and what became of a work branch. It moves no ref but the
 * team's own, and never uses the user's index.
 */
@NullMarked
package dev.rallish.repo.team.storage.branch;

import org.jspecify.annotations.NullMarked;
