package dev.rallish.contract;

import java.util.List;

/**
 * A file of a repository that needs its owner's trust.
 *
 * @param grants what it runs or widens, a line each
 */
public record TrustedFile(String path, List<String> grants) {}
