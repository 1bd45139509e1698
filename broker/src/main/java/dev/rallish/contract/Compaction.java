package dev.rallish.contract;

/** The number of lines in a board's file before and after compaction. */
public record Compaction(int linesBefore, int linesAfter) {}
