package dev.rallish.contract;

/** How many lines a board had before it was compacted, and has now. */
public record Compaction(int linesBefore, int linesAfter) {}
