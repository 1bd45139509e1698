/**
 * What the broker needs from a coding agent: run one turn, stream what happens, stop on demand.
 * These types are public API. Neither this package nor its subpackages know about sessions, budgets
 * or presets.
 */
@NullMarked
package dev.rallish.adapters;

import org.jspecify.annotations.NullMarked;
