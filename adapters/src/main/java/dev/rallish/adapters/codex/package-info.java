/** The codex runtime: the Codex CLI's app-server as one warm process that speaks JSON-RPC. */
@NullMarked
package dev.rallish.adapters.codex;

import org.jspecify.annotations.NullMarked;
