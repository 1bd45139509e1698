/** Posts JSON to a webhook, with retries. The caller decides which addresses are allowed. */
@NullMarked
package dev.rallish.platform.webhook;

import org.jspecify.annotations.NullMarked;
