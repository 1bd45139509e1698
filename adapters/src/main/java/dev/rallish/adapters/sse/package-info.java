/** Reads server-sent events. It knows nothing of what they carry. */
@NullMarked
package dev.rallish.adapters.sse;

import org.jspecify.annotations.NullMarked;
