package io.github.rowsieve.hibernate.internal.policy;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.internal.resolve.Parameters;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.jspecify.annotations.Nullable;

/**
 * Equal for two authorities that the policy treats alike. Its text tells them apart too, for caches
 * that store keys as text.
 */
@SuppressWarnings("serial") // It is as serializable as the parameters' values are.
public record AccessKey(List<@Nullable Object> parts) implements Serializable {
  /**
   * Takes what else decides a query's result, such as its mode. It computes the lazy parameters.
   */
  public static AccessKey of(Guard guard, Authority authority, @Nullable Object... more) {
    List<@Nullable Object> parts = new ArrayList<>(Arrays.asList(more));
    UserAccess access = authority.access();
    if (access == null) {
      parts.add(authority.isPrivileged() ? "privileged" : "nobody");
      return new AccessKey(parts);
    }
    parts.add(guard.replacements());
    parts.add(new AccessKey(new ArrayList<>(new TreeSet<>(access.roles()))));
    if (!authority.seesAll()) {
      Set<String> names = new TreeSet<>(access.parameterNames());
      names.addAll(guard.rules(authority).options().names());
      Parameters values = guard.parameters(authority);
      for (String name : names) {
        parts.add(name);
        parts.add(plain(values.get(name), guard));
      }
    }
    return new AccessKey(parts);
  }

  /** An entity's own {@code equals} and {@code toString} need not follow its id. */
  private static @Nullable Object plain(@Nullable Object value, Guard guard) {
    if (value instanceof Collection<?> several) {
      List<@Nullable Object> each = new ArrayList<>();
      several.forEach(one -> each.add(plain(one, guard)));
      return new AccessKey(each);
    } else if (value instanceof byte[] bytes) {
      return HexFormat.of().formatHex(bytes);
    } else if (value == null) {
      return null;
    }
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(value);
    EntityPersister entity =
        guard
            .factory()
            .getMappingMetamodel()
            .findEntityDescriptor(proxy == null ? value.getClass() : proxy.getPersistentClass());
    if (entity == null) {
      return value;
    }
    List<@Nullable Object> reference = new ArrayList<>(List.of(entity.getRootEntityName()));
    entity
        .getIdentifierMapping()
        .forEachJdbcValue(
            guard.factory().getPersistenceUnitUtil().getIdentifier(value),
            (index, column, type) -> reference.add(plain(column, guard)),
            null);
    return new AccessKey(reference);
  }

  @Override
  public String toString() {
    return parts.stream()
        .map(
            part ->
                part == null || part instanceof AccessKey
                    ? String.valueOf(part)
                    : "'" + part.toString().replace("'", "''") + "'")
        .collect(Collectors.joining(",", "(", ")"));
  }
}
