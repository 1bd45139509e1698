/**
 * A board run: the job that takes ready tasks to the integration branch. {@code BoardRunJob} and
 * {@code TaskRules} are its pure rules, and the workers carry their steps out.
 */
@NullMarked
package dev.rallish.jobs.boardrun;

import org.jspecify.annotations.NullMarked;
