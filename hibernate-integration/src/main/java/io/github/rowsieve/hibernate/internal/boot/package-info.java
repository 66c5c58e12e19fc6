/**
 * Reads the settings, and wires the guards to the hooks that Hibernate finds through {@code
 * META-INF/services}.
 *
 * <p>May import: api, access, bulk, cdibeans, judge, mask, load, model, policy, proxy, query,
 * result, scope, seam, sql, tree, write.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.boot;

import org.jspecify.annotations.NullMarked;
