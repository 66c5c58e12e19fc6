package io.github.rowsieve.junit;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.EntityManager;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.function.Executable;
import org.opentest4j.AssertionFailedError;

/**
 * Assertions on what a session's user may do. A failure explains the rows in question, with their
 * values.
 */
public final class AccessAssertions {
  private static final int MAX_EXPLAINED = 3;

  private AccessAssertions() {}

  /** The user reads, as whole objects, the rows with these ids and no others. */
  public static void assertVisible(EntityManager session, Class<?> entity, Object... ids) {
    requireUser(session);
    Set<Object> visible = new LinkedHashSet<>();
    if (RowSieve.can(session, Right.READ, entity)) {
      session
          .createQuery(
              "select allowed e from "
                  + session.getMetamodel().entity(entity).getName()
                  + " e order by id(e)",
              entity)
          .getResultList()
          .forEach(
              row ->
                  visible.add(
                      session
                          .getEntityManagerFactory()
                          .getPersistenceUnitUtil()
                          .getIdentifier(row)));
    }
    List<Object> expected = List.of(ids);
    List<Object> wrong =
        Stream.concat(without(expected, visible), without(visible, expected)).toList();
    if (!wrong.isEmpty()) {
      throw new AssertionFailedError(
          "Expected "
              + entity.getSimpleName()
              + " "
              + expected
              + " to be visible, but "
              + visible
              + " are."
              + wrong.stream()
                  .limit(MAX_EXPLAINED)
                  .map(id -> explanation(session, Right.READ, entity, id))
                  .collect(Collectors.joining()),
          expected,
          List.copyOf(visible));
    }
  }

  /** The user has a right on a stored row. */
  public static void assertAllowed(EntityManager session, Right right, Class<?> entity, Object id) {
    assertAllowed(session, right, entity, id, new String[0]);
  }

  /** The row exists, and the user lacks a right on it. */
  public static void assertForbidden(
      EntityManager session, Right right, Class<?> entity, Object id) {
    requireUser(session);
    boolean stored = RowSieve.callPrivileged(() -> RowSieve.can(session, Right.READ, entity, id));
    if (!stored || RowSieve.can(session, right, entity, id)) {
      throw new AssertionFailedError(
          "Expected "
              + right
              + " to be forbidden"
              + (stored ? "." : ", but there is no such row.")
              + explanation(session, right, entity, id));
    }
  }

  /** A mask hides an attribute of a stored row from the user. */
  public static void assertMasked(
      EntityManager session, Class<?> entity, Object id, String attribute) {
    requireUser(session);
    if (!RowSieve.can(session, Right.READ, entity, id)
        || RowSieve.can(session, Right.READ, entity, id, attribute)) {
      throw new AssertionFailedError(
          "Expected the row to be readable, with "
              + attribute
              + " masked."
              + explanation(session, Right.READ, entity, id, attribute));
    }
  }

  /**
   * The user has a right on some fields of a stored row. For READ they are not masked, and for
   * UPDATE not read-only either.
   */
  public static void assertAllowed(
      EntityManager session, Right right, Class<?> entity, Object id, String... fields) {
    requireUser(session);
    if (!RowSieve.can(session, right, entity, id, fields)) {
      throw new AssertionFailedError(
          "Expected "
              + right
              + " to be allowed."
              + explanation(session, right, entity, id, fields));
    }
  }

  /** The user may update a stored row, but not this attribute of it. */
  public static void assertReadOnly(
      EntityManager session, Class<?> entity, Object id, String attribute) {
    requireUser(session);
    if (!RowSieve.can(session, Right.UPDATE, entity, id)
        || RowSieve.can(session, Right.UPDATE, entity, id, attribute)) {
      throw new AssertionFailedError(
          "Expected the row to be updatable, except for "
              + attribute
              + "."
              + explanation(session, Right.UPDATE, entity, id, attribute));
    }
  }

  /** The work ends in a violation, which may be wrapped, as by a commit. */
  public static AccessViolationException assertDenied(Executable work) {
    try {
      work.execute();
    } catch (Throwable failure) {
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        if (cause instanceof AccessViolationException violation) {
          return violation;
        }
      }
      throw new AssertionFailedError("Expected a denial, but got " + failure, failure);
    }
    throw new AssertionFailedError(
        "Expected a denial, but the work was done. A change is checked only when it is flushed.");
  }

  /** Otherwise the assertion would hold, or fail, whatever the rules say. */
  private static void requireUser(EntityManager session) {
    if (RowSieve.isPrivileged()) {
      throw new IllegalStateException("No rule applies in a privileged block. Assert outside it.");
    } else if (RowSieve.access(session).isEmpty()) {
      throw new IllegalStateException(
          "The session has no access. Add @WithAccess, or call RowSieve.enable.");
    }
  }

  /** An id may be written as 7 where the entity has 7L. */
  private static Stream<Object> without(Collection<Object> ids, Collection<Object> others) {
    Function<Object, Object> plain = id -> id instanceof Number ? id.toString() : id;
    Set<Object> removed = others.stream().map(plain).collect(Collectors.toSet());
    return ids.stream().filter(id -> !removed.contains(plain.apply(id)));
  }

  private static String explanation(
      EntityManager session, Right right, Class<?> entity, Object id, String... fields) {
    return "\n\n"
        + RowSieve.callPrivileged(() -> RowSieve.explain(session, right, entity, id, fields));
  }
}
