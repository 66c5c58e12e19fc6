package io.github.rowsieve.hibernate.support;

import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicInteger;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.MariaDBDialect;
import org.hibernate.dialect.MySQLDialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.sql.ast.SqlAstTranslatorFactory;

/** The real dialects, counting each select that is turned into SQL, by Hibernate or by RowSieve. */
public final class CountingDialects {
  private static final AtomicInteger TRANSLATIONS = new AtomicInteger();

  private CountingDialects() {}

  public static int translations() {
    return TRANSLATIONS.get();
  }

  public static Dialect forThisDatabase() {
    if (Database.is("postgresql")) {
      return new PostgreSQLDialect() {
        @Override
        public SqlAstTranslatorFactory getSqlAstTranslatorFactory() {
          return counting(super.getSqlAstTranslatorFactory());
        }
      };
    } else if (Database.is("mariadb")) {
      return new MariaDBDialect() {
        @Override
        public SqlAstTranslatorFactory getSqlAstTranslatorFactory() {
          return counting(super.getSqlAstTranslatorFactory());
        }
      };
    } else if (Database.is("mysql")) {
      return new MySQLDialect() {
        @Override
        public SqlAstTranslatorFactory getSqlAstTranslatorFactory() {
          return counting(super.getSqlAstTranslatorFactory());
        }
      };
    }
    return new H2Dialect() {
      @Override
      public SqlAstTranslatorFactory getSqlAstTranslatorFactory() {
        return counting(super.getSqlAstTranslatorFactory());
      }
    };
  }

  private static SqlAstTranslatorFactory counting(SqlAstTranslatorFactory real) {
    return (SqlAstTranslatorFactory)
        Proxy.newProxyInstance(
            real.getClass().getClassLoader(),
            new Class<?>[] {SqlAstTranslatorFactory.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("buildSelectTranslator")) {
                TRANSLATIONS.incrementAndGet();
              }
              return method.invoke(real, arguments);
            });
  }
}
