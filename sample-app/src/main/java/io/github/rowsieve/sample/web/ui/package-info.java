/** Requests, forms and the blocks that pages are made of. */
@NullMarked
package io.github.rowsieve.sample.web.ui;

import org.jspecify.annotations.NullMarked;
