/**
 * The A2A server. One service presents sessions as tasks, and the JSON-RPC and HTTP+JSON bindings
 * call it. This package contains no session rules and does not depend on the web server.
 */
@NullMarked
package dev.rallish.api.a2a;

import org.jspecify.annotations.NullMarked;
