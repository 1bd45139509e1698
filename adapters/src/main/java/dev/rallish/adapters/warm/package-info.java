/**
 * Shared code for the runtimes that keep one CLI process across turns and talk to it in JSON lines:
 * the process's life cycle, and the folders that their sandboxes touch.
 */
@NullMarked
package dev.rallish.adapters.warm;

import org.jspecify.annotations.NullMarked;
