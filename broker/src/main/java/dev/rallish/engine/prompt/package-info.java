/**
 * What agents are told, and how their reports are read. The wording is in the templates beside
 * these classes. It knows no vendor.
 */
@NullMarked
package dev.rallish.engine.prompt;

import org.jspecify.annotations.NullMarked;
