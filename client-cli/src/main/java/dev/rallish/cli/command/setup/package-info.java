/**
 * The commands that set up a machine or a repository: bootstrap, doctor, add, skill, config and
 * trust.
 */
@NullMarked
package dev.rallish.cli.command.setup;

import org.jspecify.annotations.NullMarked;
