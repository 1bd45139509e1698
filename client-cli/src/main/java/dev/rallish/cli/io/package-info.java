/**
 * All that a command knows of the world. Commands take it from here and never from System, so that
 * they can run in any process.
 */
@NullMarked
package dev.rallish.cli.io;

import org.jspecify.annotations.NullMarked;
