/**
 * The repositories that the user has registered, and how a command finds the one that it is about.
 * It works without a daemon.
 */
@NullMarked
package dev.rallish.repo.project;

import org.jspecify.annotations.NullMarked;
