/**
 * Strict reading of the YAML that people write. Every error names the file, the line, the key and,
 * where it can, the nearest valid word.
 */
@NullMarked
package dev.rallish.platform.yaml;

import org.jspecify.annotations.NullMarked;
