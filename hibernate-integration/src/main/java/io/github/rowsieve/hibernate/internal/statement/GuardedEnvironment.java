package io.github.rowsieve.hibernate.internal.statement;

import org.hibernate.boot.model.naming.Identifier;
import org.hibernate.dialect.Dialect;
import org.hibernate.engine.jdbc.env.spi.ExtractedDatabaseMetaData;
import org.hibernate.engine.jdbc.env.spi.IdentifierHelper;
import org.hibernate.engine.jdbc.env.spi.JdbcEnvironment;
import org.hibernate.engine.jdbc.env.spi.LobCreatorBuilder;
import org.hibernate.engine.jdbc.env.spi.NameQualifierSupport;
import org.hibernate.engine.jdbc.env.spi.QualifiedObjectNameFormatter;
import org.hibernate.engine.jdbc.spi.SqlExceptionHelper;
import org.hibernate.sql.ast.SqlAstTranslatorFactory;

/**
 * Hibernate's environment with the guard's translators and errors. Every statement asks it, so it
 * is no proxy.
 */
@SuppressWarnings("serial") // Services are Serializable in name only.
final class GuardedEnvironment implements JdbcEnvironment {
  private final JdbcEnvironment standard;
  private final SqlAstTranslatorFactory translators;
  private final SqlExceptionHelper errors;

  GuardedEnvironment(JdbcEnvironment standard) {
    this.standard = standard;
    this.translators = new GuardedTranslators(standard.getSqlAstTranslatorFactory());
    this.errors = new DiscreetErrors(standard.getSqlExceptionHelper());
  }

  @Override
  public SqlAstTranslatorFactory getSqlAstTranslatorFactory() {
    return translators;
  }

  @Override
  public SqlExceptionHelper getSqlExceptionHelper() {
    return errors;
  }

  @Override
  public Dialect getDialect() {
    return standard.getDialect();
  }

  @Override
  public ExtractedDatabaseMetaData getExtractedDatabaseMetaData() {
    return standard.getExtractedDatabaseMetaData();
  }

  @Override
  public Identifier getCurrentCatalog() {
    return standard.getCurrentCatalog();
  }

  @Override
  public Identifier getCurrentSchema() {
    return standard.getCurrentSchema();
  }

  @Override
  @SuppressWarnings("deprecation")
  public QualifiedObjectNameFormatter getQualifiedObjectNameFormatter() {
    return standard.getQualifiedObjectNameFormatter();
  }

  @Override
  public IdentifierHelper getIdentifierHelper() {
    return standard.getIdentifierHelper();
  }

  @Override
  public NameQualifierSupport getNameQualifierSupport() {
    return standard.getNameQualifierSupport();
  }

  @Override
  public LobCreatorBuilder getLobCreatorBuilder() {
    return standard.getLobCreatorBuilder();
  }
}
