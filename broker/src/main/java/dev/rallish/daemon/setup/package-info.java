/**
 * What a user sets up once: the skill, the MCP registrations, copies of presets, the login service,
 * and the doctor's checks of them. It touches the user's files and runs their agent CLIs, and knows
 * nothing of running sessions.
 */
@NullMarked
package dev.rallish.daemon.setup;

import org.jspecify.annotations.NullMarked;
