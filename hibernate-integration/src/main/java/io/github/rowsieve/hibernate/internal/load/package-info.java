/**
 * Guards object reads, lazy collections and the shared cache.
 *
 * <p>May import: access, collection, judge, model, policy, proxy, result, rows, scope, seam, tree.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.load;

import org.jspecify.annotations.NullMarked;
