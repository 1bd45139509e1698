/**
 * The two jobs that start from GitHub: an issue to a pull request, and the review of a pull
 * request. Each has pure rules and a worker. A dispatch outlives its jobs, so it also has a small
 * record of its own.
 */
@NullMarked
package dev.rallish.jobs.dispatch;

import org.jspecify.annotations.NullMarked;
