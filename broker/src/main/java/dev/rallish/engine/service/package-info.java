/**
 * What the doors call: starting, steering and looking back at sessions. It checks requests and puts
 * the core, the store, git and the runner together.
 */
@NullMarked
package dev.rallish.engine.service;

import org.jspecify.annotations.NullMarked;
