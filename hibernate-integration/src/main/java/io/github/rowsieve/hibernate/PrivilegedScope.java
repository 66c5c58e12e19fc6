package io.github.rowsieve.hibernate;

/** An open privileged scope, for try-with-resources. See {@link RowSieve#privileged()}. */
public interface PrivilegedScope extends AutoCloseable {

  /**
   * Ends the scope.
   *
   * @throws IllegalStateException if it has ended already, or was opened on another thread or
   *     outside the current block
   */
  @Override
  void close();
}
