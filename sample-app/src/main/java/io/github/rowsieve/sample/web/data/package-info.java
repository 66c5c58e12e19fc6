/** The web application's entities and roles. */
@NullMarked
package io.github.rowsieve.sample.web.data;

import org.jspecify.annotations.NullMarked;
