/** The pages that managers work with. */
@NullMarked
package io.github.rowsieve.sample.web.trade;

import org.jspecify.annotations.NullMarked;
