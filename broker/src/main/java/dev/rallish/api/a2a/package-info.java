/**
 * The A2A server: tasks as a view of sessions, and the JSON-RPC and HTTP+JSON bindings around that
 * one service. It holds no rule of a session, and knows nothing of the web server.
 */
@NullMarked
package dev.rallish.api.a2a;

import org.jspecify.annotations.NullMarked;
