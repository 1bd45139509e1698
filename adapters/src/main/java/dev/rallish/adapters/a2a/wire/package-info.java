/**
 * A2A's data as one model, and its three JSON dialects as codecs of it. The server and the client
 * share it. It does no I/O.
 */
@NullMarked
package dev.rallish.adapters.a2a.wire;

import org.jspecify.annotations.NullMarked;
