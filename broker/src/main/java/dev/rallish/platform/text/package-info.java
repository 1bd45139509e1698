/**
 * Pure handling of text that people type and read: decoding, clipping, amounts, and the nearest
 * valid word.
 */
@NullMarked
package dev.rallish.platform.text;

import org.jspecify.annotations.NullMarked;
