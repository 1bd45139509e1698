package dev.rallish.contract;

import java.util.List;

/**
 * A file of a repository that needs its owner's trust.
 *
 * @param grants the commands that the file runs and the access that it adds, one per line
 */
public record TrustedFile(String path, List<String> grants) {}
