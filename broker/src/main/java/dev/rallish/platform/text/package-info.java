/**
 * Handles text that people type and read: decoding, shortening, amounts, and suggestions for
 * mistyped words.
 */
@NullMarked
package dev.rallish.platform.text;

import org.jspecify.annotations.NullMarked;
