/**
 * Keeps a thread's privileged blocks, safe mode and query mode, and tells listeners of them.
 *
 * <p>May import: nothing.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.scope;

import org.jspecify.annotations.NullMarked;
