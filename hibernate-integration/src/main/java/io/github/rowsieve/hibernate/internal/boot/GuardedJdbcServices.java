package io.github.rowsieve.hibernate.internal.boot;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.bulk.MutationGuard;
import io.github.rowsieve.hibernate.internal.query.SelectGuard;
import io.github.rowsieve.hibernate.internal.seam.StandardServices;
import java.util.Map;
import org.hibernate.engine.jdbc.env.spi.JdbcEnvironment;
import org.hibernate.engine.jdbc.spi.SqlExceptionHelper;
import org.hibernate.sql.exec.spi.JdbcMutationExecutor;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;
import org.jspecify.annotations.Nullable;

/** The way into Hibernate: every query and loader is translated and run through these services. */
@SuppressWarnings("serial") // Services are Serializable in name only.
public final class GuardedJdbcServices extends StandardServices.Jdbc {
  private final JdbcSelectExecutor selects = new SelectGuard(super.getJdbcSelectExecutor());
  private final JdbcMutationExecutor mutations = new MutationGuard(super.getJdbcMutationExecutor());
  private @Nullable JdbcEnvironment environment;

  @Override
  public void configure(Map<String, Object> settings) {
    super.configure(settings);
    environment = GuardedEnvironment.of(super.getJdbcEnvironment());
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
