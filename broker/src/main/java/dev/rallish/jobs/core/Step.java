package dev.rallish.jobs.core;

/**
 * Something that a job does: a session, a git operation or a call to GitHub. A step is a record,
 * and its name in snake_case is its type in the log. After a crash it is taken again, so it must
 * first look at what is already there.
 */
public interface Step {}
