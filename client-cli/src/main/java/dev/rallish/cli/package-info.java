/**
 * The program's entry: the one place that touches the real streams, environment, signals and exit
 * status.
 */
@NullMarked
package dev.rallish.cli;

import org.jspecify.annotations.NullMarked;
