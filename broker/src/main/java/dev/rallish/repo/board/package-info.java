/**
 * Stores boards on disk, and handles the requests of people and agents. The rules are in {@code
 * rules}. This package adds the file, its lock, the clock, and what only this machine knows: which
 * claims are dead, which comments are read and which test commands are trusted.
 */
@NullMarked
package dev.rallish.repo.board;

import org.jspecify.annotations.NullMarked;
