/** The web application: its start, its database and its routes. */
@NullMarked
package io.github.rowsieve.sample.web;

import org.jspecify.annotations.NullMarked;
