/** Signing in, and passwords. */
@NullMarked
package io.github.rowsieve.sample.web.account;

import org.jspecify.annotations.NullMarked;
