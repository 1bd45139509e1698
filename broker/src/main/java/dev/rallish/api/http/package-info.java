/**
 * The HTTP door: the same routes on the socket and on TCP, and who gets in. It parses, calls a
 * service and renders.
 */
@NullMarked
package dev.rallish.api.http;

import org.jspecify.annotations.NullMarked;
