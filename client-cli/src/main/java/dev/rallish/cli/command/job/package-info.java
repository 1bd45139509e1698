/** The job commands, which list, follow, stop and resume work of several sessions. */
@NullMarked
package dev.rallish.cli.command.job;

import org.jspecify.annotations.NullMarked;
