/** Creates a team's files, and adds and removes its members. */
@NullMarked
package dev.rallish.repo.team.hiring;

import org.jspecify.annotations.NullMarked;
