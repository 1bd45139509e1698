/** The fast path: a JVM that only forwards a command line to the daemon. It uses only the JDK. */
@NullMarked
package dev.rallish.cli.front;

import org.jspecify.annotations.NullMarked;
