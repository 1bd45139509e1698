/**
 * Keeps a repository's queue moving: a round scans, triages, executes and tidies, with extensions
 * between. Machines share out the work through claims that they push to origin.
 */
@NullMarked
package dev.rallish.jobs.watch;

import org.jspecify.annotations.NullMarked;
