package io.github.rowsieve.hibernate.access;

import io.github.rowsieve.InMode;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.annotations.Privileged;
import io.github.rowsieve.annotations.SafeMode;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.EntityManager;
import java.io.IOException;

/**
 * Annotated classes for every way of intercepting. Each method reports the scope that it runs in.
 */
final class Services {
  private Services() {}

  static String scope() {
    return RowSieve.isPrivileged()
        ? "privileged"
        : RowSieve.callPrivileged(RowSieve::isPrivileged) ? "plain" : "safe";
  }

  interface Handler<T> {
    @Privileged
    String handle(T value);

    @SafeMode
    default String byDefault() {
      return scope();
    }
  }

  static class ByMethod implements Handler<Integer> {
    @Privileged
    public String privileged() {
      return scope();
    }

    @SafeMode
    String safe() {
      return scope();
    }

    public String plain() {
      return scope();
    }

    @Override
    public String handle(Integer value) {
      return scope();
    }

    public String handle(String overload) {
      return scope();
    }

    @Privileged
    public void fail() throws IOException {
      RowSieve.privileged();
      throw new IOException("checked");
    }

    @InMode(QueryMode.ALLOWED)
    public String query(EntityManager em, String hql) {
      return Database.query(em, hql);
    }
  }

  @Privileged
  static class ByClass {
    public String inherited() {
      return helper();
    }

    @SafeMode
    public String untrusted() {
      return scope();
    }

    private String helper() {
      return scope();
    }

    @Override
    public String toString() {
      return scope();
    }
  }

  static class Subclass extends ByClass {
    public String own() {
      return scope();
    }
  }

  static class FinalMethod {
    @Privileged
    public final void post() {}
  }

  static class PrivateMethod {
    @SafeMode
    private void post() {}

    public void call() {
      post();
    }
  }

  static class StaticMethod {
    @Privileged
    static void post() {}

    public void call() {}
  }

  @SafeMode
  static class FinalMethodOfClass {
    public final void post() {}
  }

  static final class FinalClass {
    @Privileged
    public void post() {}
  }

  static class Both {
    @Privileged
    @SafeMode
    public void post() {}
  }
}
