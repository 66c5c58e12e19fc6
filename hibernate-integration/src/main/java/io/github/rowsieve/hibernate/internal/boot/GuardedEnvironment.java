package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.proxy.Delegation;
import io.github.rowsieve.hibernate.internal.query.RedactingExceptionHelper;
import java.lang.invoke.MethodHandles;
import org.hibernate.engine.jdbc.env.spi.JdbcEnvironment;
import org.hibernate.engine.jdbc.spi.SqlExceptionHelper;
import org.hibernate.sql.ast.SqlAstTranslatorFactory;

/** Hibernate's environment with the guard's translators and errors. */
@SuppressWarnings("serial") // Services are Serializable in name only.
abstract class GuardedEnvironment implements JdbcEnvironment {
  private static final Delegation<GuardedEnvironment> COMPLETE =
      new Delegation<>(MethodHandles.lookup(), GuardedEnvironment.class, JdbcEnvironment.class);

  final JdbcEnvironment target;
  private final SqlAstTranslatorFactory translators;
  private final SqlExceptionHelper errors;

  GuardedEnvironment(JdbcEnvironment target) {
    this.target = target;
    this.translators = new GuardedTranslators(target.getSqlAstTranslatorFactory());
    this.errors = new RedactingExceptionHelper(target.getSqlExceptionHelper());
  }

  static JdbcEnvironment of(JdbcEnvironment standard) {
    return COMPLETE.create(standard);
  }

  @Override
  public SqlAstTranslatorFactory getSqlAstTranslatorFactory() {
    return translators;
  }

  @Override
  public SqlExceptionHelper getSqlExceptionHelper() {
    return errors;
  }
}
