/**
 * The client of A2A: any remote agent as a seat, in whichever dialect its card offers. It speaks
 * HTTP to the address that it was given, and starts no process.
 */
@NullMarked
package dev.rallish.adapters.a2a;

import org.jspecify.annotations.NullMarked;
