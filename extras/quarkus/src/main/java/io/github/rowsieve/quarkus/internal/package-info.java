/** What the build steps wire into an application. It is not API. */
@NullMarked
package io.github.rowsieve.quarkus.internal;

import org.jspecify.annotations.NullMarked;
