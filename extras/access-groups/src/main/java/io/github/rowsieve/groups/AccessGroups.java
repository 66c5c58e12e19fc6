package io.github.rowsieve.groups;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.PolicyReview;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveHints;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.LockModeType;
import jakarta.persistence.metamodel.EntityType;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.exception.SQLGrammarException;
import org.jspecify.annotations.Nullable;

/**
 * The access groups of one persistence unit. It keeps nothing in memory but the kinds' names, so
 * all threads and all nodes on one database see the same.
 */
public final class AccessGroups {
  /** The mapping file to list in the persistence unit. */
  public static final String MAPPING_FILE = "io/github/rowsieve/groups/orm.xml";

  /** The session parameter that holds the user's id. */
  public static final String USER_PARAMETER = "AccessUser";

  /** A role that may read the directory. */
  public static final String AUDITOR_ROLE = "AccessGroupsAuditor";

  private static final int IDS_PER_STATEMENT = 500;

  private final EntityManagerFactory factory;
  private final Set<String> kinds;

  /** The threads that are within a change, and would wait for their own lock in another. */
  private final Set<Thread> changing = ConcurrentHashMap.newKeySet();

  private AccessGroups(EntityManagerFactory factory, Set<String> kinds) {
    this.factory = factory;
    this.kinds = kinds;
  }

  /** Creates the tables unless they are there. The caller commits, if the connection does not. */
  public static void installSchema(Connection connection) throws SQLException {
    Schema.install(connection);
  }

  /**
   * Declares the application's access kinds. A new one is switched on, and restricts nothing yet.
   *
   * @throws IllegalArgumentException if a rule names a kind that is not among them
   * @throws IllegalStateException if the tables are missing, or of another schema version
   */
  public static AccessGroups start(EntityManagerFactory factory, String... kinds) {
    if (factory.getMetamodel().getEntities().stream()
        .noneMatch(entity -> entity.getJavaType() == Stored.Settings.class)) {
      throw new IllegalStateException(
          "List the mapping file " + MAPPING_FILE + " in the persistence unit.");
    }
    AccessGroups groups = new AccessGroups(factory, Set.copyOf(List.of(kinds)));
    groups.checkKinds();
    RowSieve.runPrivileged(
        () -> {
          factory.runInTransaction(AccessGroups::checkSchema);
          groups.change(editor -> {});
        });
    return groups;
  }

  private void checkKinds() {
    for (String kind : kinds) {
      // Rules find a kind with LIKE, which may ignore letter case.
      if (!kind.matches("[\\p{L}\\d]{1," + Stored.Named.MAX_LENGTH + "}")
          || kinds.stream().filter(kind::equalsIgnoreCase).count() > 1) {
        throw new IllegalArgumentException(
            "'"
                + kind
                + "' cannot name an access kind. Use letters and digits, and differ from the others by more than letter case.");
      }
    }
    for (PolicyReview.Entry entry : RowSieve.review(factory).entries()) {
      Templates.kindsIn(entry.rule())
          .filter(kind -> !kinds.contains(kind))
          .findFirst()
          .ifPresent(
              kind -> {
                throw new IllegalArgumentException(
                    "A rule of role "
                        + entry.role()
                        + " on "
                        + entry.entity()
                        + " names the access kind '"
                        + kind
                        + "'. Declared: "
                        + new TreeSet<>(kinds)
                        + ".");
              });
    }
  }

  /** Tables that Hibernate has generated lack the row. */
  private static void checkSchema(EntityManager session) {
    Stored.Settings settings;
    try {
      settings = session.find(Stored.Settings.class, Stored.Settings.ID);
    } catch (SQLGrammarException noTable) {
      throw new IllegalStateException(
          "The access groups' tables cannot be read. Make them first, as with AccessGroups.installSchema.",
          noTable);
    }
    if (settings == null) {
      settings = new Stored.Settings();
      settings.schemaVersion = Schema.VERSION;
      settings.restrictionsOn = true;
      session.persist(settings);
    } else if (settings.schemaVersion != Schema.VERSION) {
      throw new IllegalStateException(
          "The access groups' tables have schema version "
              + settings.schemaVersion
              + ", and this release reads version "
              + Schema.VERSION
              + ".");
    }
  }

  /**
   * A provider that gives each new session the access of a user.
   *
   * @param signedIn gives the user's name, or null for nobody
   */
  public static AccessProvider provider(Supplier<@Nullable String> signedIn) {
    return factory -> {
      String name = signedIn.get();
      return name == null ? null : accessOf(factory, "name", name).orElse(null);
    };
  }

  /**
   * A user's roles now, with {@code &AccessUser}; empty if there is no such user, or a blocked one.
   * The name must match exactly.
   */
  public Optional<UserAccess> accessOf(String userName) {
    return RowSieve.callPrivileged(() -> accessOf(factory, "name", userName));
  }

  /** The same by the user's id. */
  public Optional<UserAccess> accessOf(long userId) {
    return RowSieve.callPrivileged(() -> accessOf(factory, "id", userId));
  }

  private static Optional<UserAccess> accessOf(
      EntityManagerFactory factory, String attribute, Object key) {
    if (key instanceof String name && name.chars().anyMatch(Character::isISOControl)) {
      return Optional.empty();
    }
    try (EntityManager session = factory.createEntityManager()) {
      List<Object[]> rows =
          session
              .createQuery(
                  "select u.id, g.fact.role, u.name from RsUser u left join RsGrant g on g.fact.userId = u.id where u.blocked = false and u."
                      + attribute
                      + " = :key",
                  Object[].class)
              .setParameter("key", key)
              .getResultList();
      // A profile may still list a role that the policy has lost.
      Set<String> known = RowSieve.roles(factory);
      List<String> roles =
          rows.stream()
              .flatMap(row -> Stream.ofNullable((String) row[1]))
              .filter(known::contains)
              .toList();
      // A collation may ignore letter case or trailing spaces.
      return rows.stream()
          .filter(row -> !(key instanceof String) || key.equals(row[2]))
          .findFirst()
          .map(row -> UserAccess.of(roles).with(USER_PARAMETER, row[0]));
    }
  }

  /** Reads the directory. It takes Administration, {@link #AUDITOR_ROLE} or privilege. */
  public Directory directory() {
    requireAdministration(true);
    refuseWithinChange();
    return RowSieve.callPrivileged(
        () ->
            factory.callInTransaction(
                session -> new Contents(session, LockModeType.PESSIMISTIC_READ).directory()));
  }

  /**
   * Makes all of a change or none, in a transaction of its own. It takes Administration or
   * privilege.
   *
   * @throws ChangeRefusedException if a step makes no sense, or if the last user with
   *     Administration would lose it
   */
  public void change(Consumer<Editor> change) {
    requireAdministration(false);
    refuseWithinChange();
    changing.add(Thread.currentThread());
    try {
      apply(change);
    } finally {
      changing.remove(Thread.currentThread());
    }
  }

  private void refuseWithinChange() {
    if (changing.contains(Thread.currentThread())) {
      throw new IllegalStateException("Within a change, use its editor: it has the directory too.");
    }
  }

  private void apply(Consumer<Editor> change) {
    Set<String> roles = RowSieve.roles(factory);
    Set<String> administrative = administrativeAmong(roles);
    RowSieve.runPrivileged(
        () ->
            factory.runInTransaction(
                session -> {
                  session.unwrap(Session.class).setJdbcBatchSize(100);
                  Contents contents = new Contents(session, LockModeType.PESSIMISTIC_WRITE);
                  boolean administered = contents.someoneHasAny(administrative);
                  kinds.forEach(
                      name ->
                          contents.kinds.computeIfAbsent(name, unused -> newKind(session, name)));
                  Editor editor = new Editor(contents, roles, kinds);
                  change.accept(editor);
                  editor.close();
                  if (administered && !contents.someoneHasAny(administrative)) {
                    throw new ChangeRefusedException(
                        "This would leave no user with Administration. Give it to someone else first.");
                  }
                  Derivation.run(contents);
                }));
  }

  private static Stored.Kind newKind(EntityManager session, String name) {
    Stored.Kind kind = new Stored.Kind();
    kind.name = name;
    kind.switchedOn = true;
    session.persist(kind);
    return kind;
  }

  private Set<String> administrativeAmong(Set<String> roles) {
    try (EntityManager session = factory.createEntityManager()) {
      Set<String> administrative = new HashSet<>();
      for (String role : roles) {
        RowSieve.enable(session, UserAccess.of(role));
        if (RowSieve.hasAdministration(session)) {
          administrative.add(role);
        }
      }
      return administrative;
    }
  }

  private void requireAdministration(boolean auditorMay) {
    try (EntityManager session = factory.createEntityManager()) {
      if (!RowSieve.isPrivileged()
          && !RowSieve.hasAdministration(session)
          && !(auditorMay && RowSieve.can(session, Right.READ, Stored.Settings.class))) {
        throw new AccessViolationException(
            "Access denied: managing access groups needs Administration, which a full-rights role carries.");
      }
    }
  }

  /**
   * Gives many rows one access value, as when partners are put into an access group. It is the
   * session's own bulk update under mode ALL, so its user must be allowed each change. Loaded
   * objects do not see it.
   *
   * @param value what the attribute is to hold: an entity, a number or null
   * @return the number of rows that were changed
   */
  public static <T> int assign(
      EntityManager session,
      Class<T> entity,
      String attribute,
      @Nullable Object value,
      Collection<?> ids) {
    List<?> all = List.copyOf(ids);

    EntityType<T> type = session.getMetamodel().entity(entity);
    String hql = type.hasVersionAttribute() ? "update versioned " : "update ";
    int changed = 0;
    for (int start = 0; start < all.size(); start += IDS_PER_STATEMENT) {
      changed +=
          session
              .createQuery(
                  hql
                      + type.getName()
                      + " e set e."
                      + type.getSingularAttribute(attribute).getName()
                      + " = :value where id(e) in :ids")
              .setParameter("value", value)
              .setParameter(
                  "ids", all.subList(start, Math.min(all.size(), start + IDS_PER_STATEMENT)))
              .setHint(RowSieveHints.NAME, RowSieveHints.ALL)
              .executeUpdate();
    }
    return changed;
  }
}
