/**
 * The user's environment on its way to agents and tests: the allowlist that goes out, and the
 * redaction of what comes back. It stays in memory.
 */
@NullMarked
package dev.rallish.platform.env;

import org.jspecify.annotations.NullMarked;
