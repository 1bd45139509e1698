/**
 * Sends session events to the user's command or webhook. It only reads the sessions' logs, so a
 * slow hook never delays a session.
 */
@NullMarked
package dev.rallish.reports.notify;

import org.jspecify.annotations.NullMarked;
