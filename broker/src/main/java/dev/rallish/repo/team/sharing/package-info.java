/**
 * What a team shares with other teams: the upstreams that it inherits from, and the mesh of its
 * peers. All shared content is text, and is never executed.
 */
@NullMarked
package dev.rallish.repo.team.sharing;

import org.jspecify.annotations.NullMarked;
