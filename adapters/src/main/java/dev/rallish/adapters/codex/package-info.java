/** The codex runtime: the Codex CLI's app-server as one long-lived process that speaks JSON-RPC. */
@NullMarked
package dev.rallish.adapters.codex;

import org.jspecify.annotations.NullMarked;
