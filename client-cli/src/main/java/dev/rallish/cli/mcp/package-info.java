/**
 * The MCP server: a door like the commands, for agents whose sandbox cannot reach the socket. It
 * runs in the agent's own child process, and reaches sessions through the routes alone.
 */
@NullMarked
package dev.rallish.cli.mcp;

import org.jspecify.annotations.NullMarked;
