/** The checks on inserts, updates, deletes and collection changes. Not API. */
@NullMarked
package io.github.rowsieve.hibernate.internal.write;

import org.jspecify.annotations.NullMarked;
