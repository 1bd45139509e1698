/** The commands for unattended work: dispatch, watch and schedule. */
@NullMarked
package dev.rallish.cli.command.dispatch;

import org.jspecify.annotations.NullMarked;
