/**
 * One data model for A2A, with an encoder and a decoder for its three JSON dialects. The server and
 * the client share it. It does no I/O.
 */
@NullMarked
package dev.rallish.adapters.a2a.wire;

import org.jspecify.annotations.NullMarked;
