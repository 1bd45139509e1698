/**
 * The MCP server: an alternative to the commands, for agents whose sandbox cannot reach the socket.
 * It runs in the agent's own child process, and reaches sessions only through the routes.
 */
@NullMarked
package dev.rallish.cli.mcp;

import org.jspecify.annotations.NullMarked;
