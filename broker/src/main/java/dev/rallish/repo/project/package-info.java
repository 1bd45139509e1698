/**
 * The repositories that the user has registered, and how a command finds its repository. This
 * package works without a daemon.
 */
@NullMarked
package dev.rallish.repo.project;

import org.jspecify.annotations.NullMarked;
