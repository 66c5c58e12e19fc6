/** JMH benchmarks. They use the public API only. */
@NullMarked
package io.github.rowsieve.benchmarks;

import org.jspecify.annotations.NullMarked;
