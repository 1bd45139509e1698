/**
 * Boards on disk, and what people and agents ask of them. The rules are in {@code board}; this adds
 * the file, its lock, the clock, and what only this machine knows: which claims are dead, which
 * comments are read and which test commands are trusted.
 */
@NullMarked
package dev.rallish.repo.board;

import org.jspecify.annotations.NullMarked;
