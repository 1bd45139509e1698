/**
 * The quick way in: a JVM that only carries a command line to the daemon. It uses the JDK alone.
 */
@NullMarked
package dev.rallish.cli.front;

import org.jspecify.annotations.NullMarked;
