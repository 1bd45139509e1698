/**
 * Agents that speak the Agent Client Protocol: one dialogue, and a few lines of description for
 * each CLI.
 */
@NullMarked
package dev.rallish.adapters.acp;

import org.jspecify.annotations.NullMarked;
