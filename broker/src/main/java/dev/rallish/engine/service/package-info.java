/**
 * The operations that the API calls: starting and controlling sessions, and reading their history.
 * It checks requests, and connects the core, the store, git and the runner.
 */
@NullMarked
package dev.rallish.engine.service;

import org.jspecify.annotations.NullMarked;
