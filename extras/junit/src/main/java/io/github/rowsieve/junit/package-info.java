/** Tests of a policy, under JUnit Jupiter. */
@NullMarked
package io.github.rowsieve.junit;

import org.jspecify.annotations.NullMarked;
