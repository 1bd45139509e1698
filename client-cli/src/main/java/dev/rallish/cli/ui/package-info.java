/**
 * What the user sees. It owns every glyph and colour, and keeps other programs' text from acting on
 * the terminal.
 */
@NullMarked
package dev.rallish.cli.ui;

import org.jspecify.annotations.NullMarked;
