/** The project commands, which register repositories and pitch new ones. */
@NullMarked
package dev.rallish.cli.command.project;

import org.jspecify.annotations.NullMarked;
