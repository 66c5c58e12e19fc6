package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.model.Forwarding;
import java.util.Map;
import org.hibernate.dialect.Dialect;
import org.hibernate.engine.jdbc.env.spi.JdbcEnvironment;
import org.hibernate.engine.jdbc.internal.JdbcServicesImpl;
import org.hibernate.engine.jdbc.spi.SqlExceptionHelper;
import org.hibernate.sql.ast.SqlAstTranslatorFactory;
import org.hibernate.sql.exec.spi.JdbcMutationExecutor;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;
import org.jspecify.annotations.Nullable;

/** The way into Hibernate: every query and loader is translated and run through these services. */
@SuppressWarnings("serial") // Services are Serializable in name only.
public final class GuardedJdbcServices extends JdbcServicesImpl {
  private final JdbcSelectExecutor selects = new SelectGuard(super.getJdbcSelectExecutor());
  private final JdbcMutationExecutor mutations = new MutationGuard(super.getJdbcMutationExecutor());
  private @Nullable JdbcEnvironment environment;

  @Override
  public void configure(Map<String, Object> settings) {
    super.configure(settings);
    JdbcEnvironment standard = super.getJdbcEnvironment();
    SqlAstTranslatorFactory translators =
        new GuardedTranslators(standard.getSqlAstTranslatorFactory());
    Dialect dialect = standard.getDialect();
    SqlExceptionHelper errors = new DiscreetErrors(standard.getSqlExceptionHelper());
    environment =
        Forwarding.wrap(
            JdbcEnvironment.class,
            standard,
            Map.of(
                "getSqlExceptionHelper",
                (arguments, original) -> errors,
                "getSqlAstTranslatorFactory",
                (arguments, original) -> translators,
                "getDialect",
                (arguments, original) -> dialect));
  }

  @Override
  public JdbcEnvironment getJdbcEnvironment() {
    return requireNonNull(environment);
  }

  @Override
  public SqlExceptionHelper getSqlExceptionHelper() {
    return getJdbcEnvironment().getSqlExceptionHelper();
  }

  @Override
  public JdbcSelectExecutor getJdbcSelectExecutor() {
    return selects;
  }

  @Override
  public JdbcMutationExecutor getJdbcMutationExecutor() {
    return mutations;
  }
}
