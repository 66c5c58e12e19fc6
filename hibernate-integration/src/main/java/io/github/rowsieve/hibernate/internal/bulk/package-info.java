/** The checks on bulk inserts, updates and deletes. Not API. */
@NullMarked
package io.github.rowsieve.hibernate.internal.bulk;

import org.jspecify.annotations.NullMarked;
