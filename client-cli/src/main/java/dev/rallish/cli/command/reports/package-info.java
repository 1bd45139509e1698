/** The commands that only report: cost, standup and dashboard. */
@NullMarked
package dev.rallish.cli.command.reports;

import org.jspecify.annotations.NullMarked;
