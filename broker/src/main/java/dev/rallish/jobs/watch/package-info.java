/**
 * Watches a repository for work. Each round scans, triages, executes and cleans up, and runs
 * extensions between these steps. Several machines divide the work by pushing claims to origin.
 */
@NullMarked
package dev.rallish.jobs.watch;

import org.jspecify.annotations.NullMarked;
