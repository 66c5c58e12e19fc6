package io.github.rowsieve.hibernate.support;

import java.util.List;
import org.hibernate.KeyType;
import org.hibernate.Session;
import org.hibernate.Version;

/** What differs between the versions of Hibernate that the tests run on. */
public final class Versions {
  private Versions() {}

  /** Takes a series such as {@code "7.3"}. */
  public static boolean atLeast(String series) {
    return Version.getVersionString().compareTo(series) >= 0;
  }

  public static boolean hasFullJoins() {
    return atLeast("7.4") || Database.is("postgresql");
  }

  @SuppressWarnings("deprecation")
  public static <T> T findByNaturalId(Session session, Class<T> type, Object id) {
    return atLeast("7.3")
        ? session.find(type, id, KeyType.NATURAL)
        : session.bySimpleNaturalId(type).load(id);
  }

  @SuppressWarnings("deprecation")
  public static <T> List<T> findByNaturalIds(Session session, Class<T> type, List<?> ids) {
    return atLeast("7.3")
        ? session.findMultiple(type, ids, KeyType.NATURAL)
        : session.byMultipleNaturalId(type).multiLoad(ids);
  }
}
