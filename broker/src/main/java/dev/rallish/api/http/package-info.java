/**
 * The HTTP API: the same routes on the socket and on TCP, and authentication. A route parses the
 * request, calls a service and renders the response.
 */
@NullMarked
package dev.rallish.api.http;

import org.jspecify.annotations.NullMarked;
