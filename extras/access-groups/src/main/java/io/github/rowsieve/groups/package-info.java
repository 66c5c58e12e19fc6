/**
 * Access groups that administrators manage at run time. Start at {@link
 * io.github.rowsieve.groups.AccessGroups}.
 */
@NullMarked
package io.github.rowsieve.groups;

import org.jspecify.annotations.NullMarked;
