package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.hibernate.internal.proxy.Delegation;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.lang.invoke.MethodHandles;
import java.util.Map;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.SqlAstTranslator;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.exec.spi.JdbcOperationQueryMutation;

/** A translated bulk statement with its tree. */
public abstract class GuardedMutation implements JdbcOperationQueryMutation {
  private static final Delegation<GuardedMutation> COMPLETE =
      new Delegation<>(
          MethodHandles.lookup(), GuardedMutation.class, JdbcOperationQueryMutation.class);

  final JdbcOperationQueryMutation target;
  final MutationStatement tree;
  final QueryOptions options;

  GuardedMutation(JdbcOperationQueryMutation target, MutationStatement tree, QueryOptions options) {
    this.target = target;
    this.tree = tree;
    this.options = options;
  }

  /** A translator whose result is one of these. */
  @SuppressWarnings("unchecked") // The wrapper returns the translator's own kind of result.
  public static SqlAstTranslator<? extends JdbcOperationQueryMutation> translator(
      MutationStatement tree, SqlAstTranslator<? extends JdbcOperationQueryMutation> standard) {
    return Forwarding.wrap(
        SqlAstTranslator.class,
        standard,
        Map.of(
            "translate",
            (arguments, original) -> COMPLETE.create(original.get(), tree, arguments[1])));
  }
}
