/**
 * The one way to replace a file, and the one way to lock a file. It does not know what the files
 * contain.
 */
@NullMarked
package dev.rallish.platform.files;

import org.jspecify.annotations.NullMarked;
