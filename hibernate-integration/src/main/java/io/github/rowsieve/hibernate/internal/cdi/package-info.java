/** What touches CDI. Its classes are loaded only where CDI is. Not API. */
@NullMarked
package io.github.rowsieve.hibernate.internal.cdi;

import org.jspecify.annotations.NullMarked;
