package dev.rallish.contract;

/**
 * An error as {@code application/problem+json} (RFC 9457), with what to do about it as the hint.
 */
public record Problem(String title, int status, String detail, String hint) {}
