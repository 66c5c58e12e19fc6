/**
 * Roles and their rules: as declared, as checked at start-up, and as combined for a user. Not API.
 */
@NullMarked
package io.github.rowsieve.internal.policy;

import org.jspecify.annotations.NullMarked;
