package dev.rallish.engine.service;

import java.util.List;

/** The registered projects, which callers over TCP may name. */
public interface KnownProjects {
  List<String> folders();
}
