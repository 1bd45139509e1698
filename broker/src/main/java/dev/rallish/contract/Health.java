package dev.rallish.contract;

/** The answer of {@code GET /health}. */
public record Health(String version, long pid, int port) {}
