/**
 * Where a team is stored: in a folder of the repository, in the home's shared registry, or on an
 * orphan branch. This package finds, locks and moves the team, and records its memos.
 */
@NullMarked
package dev.rallish.repo.team.storage;

import org.jspecify.annotations.NullMarked;
