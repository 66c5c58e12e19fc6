/** The steps that Quarkus runs while it builds an application. They are not API. */
@NullMarked
package io.github.rowsieve.quarkus.deployment.internal;

import org.jspecify.annotations.NullMarked;
