/**
 * The A2A client, which lets any remote agent fill a seat, in the dialect that its card offers. It
 * sends HTTP requests to the address that it was given, and starts no process.
 */
@NullMarked
package dev.rallish.adapters.a2a;

import org.jspecify.annotations.NullMarked;
