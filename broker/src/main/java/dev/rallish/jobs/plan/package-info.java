/**
 * The jobs that fill a board: a plan turns an idea into an epic, and a pitch first makes a
 * repository and has its brief written.
 */
@NullMarked
package dev.rallish.jobs.plan;

import org.jspecify.annotations.NullMarked;
