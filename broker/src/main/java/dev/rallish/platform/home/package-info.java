/**
 * The files in RALLISH_HOME through which clients and the daemon find each other, and the version
 * that they compare.
 */
@NullMarked
package dev.rallish.platform.home;

import org.jspecify.annotations.NullMarked;
