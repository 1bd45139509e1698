/**
 * What the broker needs from a coding agent: run one turn, stream what happens, stop on demand.
 * These types are public API. Nothing here or below knows of sessions, budgets or presets.
 */
@NullMarked
package dev.rallish.adapters;

import org.jspecify.annotations.NullMarked;
