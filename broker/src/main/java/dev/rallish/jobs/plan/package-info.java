/** Turns an idea into an epic on the board. */
@NullMarked
package dev.rallish.jobs.plan;

import org.jspecify.annotations.NullMarked;
