/**
 * A command's arguments, streams and environment. Commands get them from here and never from
 * System, so that they can run in any process.
 */
@NullMarked
package dev.rallish.cli.io;

import org.jspecify.annotations.NullMarked;
