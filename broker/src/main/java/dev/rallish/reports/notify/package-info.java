/**
 * Tells the user's command or webhook what sessions do. It only reads their logs, so a slow hook
 * holds nothing up.
 */
@NullMarked
package dev.rallish.reports.notify;

import org.jspecify.annotations.NullMarked;
