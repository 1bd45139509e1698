/** A step of the build. It is left out of the jar. */
@NullMarked
package dev.rallish.cli.build;

import org.jspecify.annotations.NullMarked;
