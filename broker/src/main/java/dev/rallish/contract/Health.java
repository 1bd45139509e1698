package dev.rallish.contract;

/** The response of {@code GET /health}. */
public record Health(String version, long pid, int port) {}
