/**
 * Takes an issue to a pull request, and a pull request to a review. Each is one session in a
 * worktree of its own, with a ticket in the home that says how far it has come.
 */
@NullMarked
package dev.rallish.jobs.dispatch;

import org.jspecify.annotations.NullMarked;
