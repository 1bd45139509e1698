/**
 * What a user sets up once: the skill, the MCP registrations, copies of presets, the login service,
 * and the doctor's checks of them. This package changes the user's files and runs the user's agent
 * CLIs. It does not use running sessions.
 */
@NullMarked
package dev.rallish.daemon.setup;

import org.jspecify.annotations.NullMarked;
