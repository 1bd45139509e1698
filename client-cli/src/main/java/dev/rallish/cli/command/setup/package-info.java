/**
 * The commands that set a machine or a repository up: bootstrap, doctor, add, skill, config and
 * trust.
 */
@NullMarked
package dev.rallish.cli.command.setup;

import org.jspecify.annotations.NullMarked;
