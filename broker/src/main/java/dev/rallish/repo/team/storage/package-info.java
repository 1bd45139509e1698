/**
 * Where a team lives: in a folder of the repository, in the home's shared registry, or on an orphan
 * branch. It finds the team, locks it, records its memos and moves it.
 */
@NullMarked
package dev.rallish.repo.team.storage;

import org.jspecify.annotations.NullMarked;
