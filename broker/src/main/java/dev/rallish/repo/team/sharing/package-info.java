/**
 * What a team takes from others and gives to them: upstreams that it inherits from, and the mesh of
 * its peers. All of it is text, and none is ever executed.
 */
@NullMarked
package dev.rallish.repo.team.sharing;

import org.jspecify.annotations.NullMarked;
