/** Scopes that annotations ask for around methods, and the subclasses that open them. Not API. */
@NullMarked
package io.github.rowsieve.hibernate.internal.methods;

import org.jspecify.annotations.NullMarked;
