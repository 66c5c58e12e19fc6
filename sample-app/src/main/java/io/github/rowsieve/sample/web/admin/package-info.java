/** The pages that administrators work with. */
@NullMarked
package io.github.rowsieve.sample.web.admin;

import org.jspecify.annotations.NullMarked;
