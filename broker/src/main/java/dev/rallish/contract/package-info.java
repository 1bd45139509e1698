/**
 * The records that clients and the daemon exchange, and how they are written as JSON. These types
 * are public API, and depend on nothing else in rallish.
 */
@NullMarked
package dev.rallish.contract;

import org.jspecify.annotations.NullMarked;
