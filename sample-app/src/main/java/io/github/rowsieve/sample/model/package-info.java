/**
 * The trading application's entities, with their rules. The 1C names let rules be written in
 * Russian too.
 */
@NullMarked
package io.github.rowsieve.sample.model;

import org.jspecify.annotations.NullMarked;
