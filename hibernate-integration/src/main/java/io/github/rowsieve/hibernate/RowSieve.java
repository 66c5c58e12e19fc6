package io.github.rowsieve.hibernate;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.AccessComparison;
import io.github.rowsieve.explain.PolicyReview;
import io.github.rowsieve.explain.QueryExplanation;
import io.github.rowsieve.explain.RowExplanation;
import io.github.rowsieve.explain.RuleTrial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.explain.AccessQuestions;
import io.github.rowsieve.hibernate.internal.explain.Explanations;
import io.github.rowsieve.hibernate.internal.explain.MissingIndexes;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.mask.MaskedRows;
import io.github.rowsieve.hibernate.internal.methods.Subclasses;
import io.github.rowsieve.hibernate.internal.policy.AccessKey;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.result.UnreadableReferences;
import io.github.rowsieve.hibernate.internal.scope.Scope;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.hibernate.internal.seam.ServiceFiles;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Declarations;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.policy.Reviewer;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.hibernate.StatelessSession;
import org.hibernate.engine.spi.FilterDefinition;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/** Enables a user's access on a session, and opens the scopes that change how it is checked. */
public final class RowSieve {
  private RowSieve() {}

  /**
   * Enables an access on a session, or replaces the one it has.
   *
   * @throws IllegalArgumentException if the policy does not know one of the roles
   */
  public static void enable(EntityManager session, UserAccess access) {
    guard(session).enable(access, false);
  }

  /** As {@link #enable(EntityManager, UserAccess)}. */
  public static void enable(StatelessSession session, UserAccess access) {
    guard(session).enable(access, false);
  }

  /** Makes a session privileged for the rest of its life. The access must have Administration. */
  public static void enablePrivileged(EntityManager session, UserAccess access) {
    guard(session).enable(access, true);
  }

  /** As {@link #enablePrivileged(EntityManager, UserAccess)}. */
  public static void enablePrivileged(StatelessSession session, UserAccess access) {
    guard(session).enable(access, true);
  }

  /**
   * Asks the {@link AccessProvider} again, unless the access was enabled by hand, and has lazy
   * parameters computed anew.
   */
  public static void refreshAccess(EntityManager session) {
    guard(session).refresh();
  }

  /** As {@link #refreshAccess(EntityManager)}. */
  public static void refreshAccess(StatelessSession session) {
    guard(session).refresh();
  }

  /** The access that a session works under, for handing to {@link #runAs} on another thread. */
  public static Optional<UserAccess> access(EntityManager session) {
    return Optional.ofNullable(guard(session).access());
  }

  /** As {@link #access(EntityManager)}. */
  public static Optional<UserAccess> access(StatelessSession session) {
    return Optional.ofNullable(guard(session).access());
  }

  /**
   * A value to add to the key of a cached result. It is equal for two sessions whose queries get
   * the same rules, parameters and mode just now, and so is its text. It holds the parameters'
   * values, and computes the lazy ones.
   */
  public static Object accessKey(EntityManager session) {
    SessionAccess guarded = guard(session);
    return AccessKey.of(
        guarded.guard(),
        guarded.authority(),
        guarded.mode(),
        guarded.session().getTenantIdentifierValue());
  }

  /**
   * Whether an object is a reference to a row that its session's user may not read, so that only
   * its id is known. It loads a lazy reference to find out. Once the session is closed, it is true
   * only for a reference that was found unreadable before.
   */
  public static boolean isUnreadable(@Nullable Object reference) {
    return UnreadableReferences.isUnreadable(reference);
  }

  /**
   * Whether a mask hides an attribute of a stored object from the session's user, which tells
   * masked from empty. It is true for a masked attribute that is empty as well. The name may be
   * that of an embedded value, which counts if any of its parts does, or a dotted path into one.
   */
  public static boolean isMasked(EntityManager session, Object object, String attribute) {
    return new MaskedRows(guard(session)).isMasked(requireNonNull(object, "object"), attribute);
  }

  /** As {@link #isMasked(EntityManager, Object, String)}. */
  public static boolean isMasked(StatelessSession session, Object object, String attribute) {
    return new MaskedRows(guard(session)).isMasked(requireNonNull(object, "object"), attribute);
  }

  /**
   * Whether rights apply to an entity, or to one of its subclasses. It is false for a class that
   * the factory does not map.
   */
  public static boolean isProtected(EntityManagerFactory factory, Class<?> entity) {
    Guard guard = guard(factory);
    return guard.isActive()
        && guard.tables().guarded().stream().anyMatch(guarded -> guarded.type() == entity);
  }

  /** The access that a session would get if this thread opened one now. */
  public static Optional<UserAccess> currentAccess(EntityManagerFactory factory) {
    try (EntityManager session = factory.createEntityManager()) {
      return access(session);
    }
  }

  /**
   * Runs a block under an access. It holds on this thread for new and open sessions alike, in place
   * of their own and of an enclosing privileged scope.
   */
  public static void runAs(UserAccess access, Runnable block) {
    callAs(access, asSupplier(block));
  }

  /** As {@link #runAs}, with a result. */
  public static <T extends @Nullable Object> T callAs(UserAccess access, Supplier<T> block) {
    return Scopes.current().call(Scope.actingAs(requireNonNull(access, "access")), block::get);
  }

  /** Runs a pooled thread's task, so that a scope that it leaves open ends with it. */
  public static void runConfined(Runnable task) {
    Scopes.current().call(Scope.plain(), asSupplier(task)::get);
  }

  /**
   * Runs a page's query and then its count. The count takes over the query's field rules, so it
   * counts the rows that the pages show.
   */
  public static <T extends @Nullable Object> T callPaging(Supplier<T> block) {
    return Scopes.current().call(Scope.paging(), block::get);
  }

  /**
   * Creates a plain object on which {@code @Privileged}, {@code @SafeMode} and {@code @InMode} take
   * effect, through the constructor that takes the arguments.
   *
   * @throws IllegalArgumentException if they cover a method that cannot be overridden, or none
   */
  public static <T> T intercepted(Class<T> type, @Nullable Object... arguments) {
    return Subclasses.create(type, arguments);
  }

  /** The names of the roles that the policy has now. */
  public static Set<String> roles(EntityManagerFactory factory) {
    return guard(factory).roles();
  }

  /** Sets the mode of a session's queries, where no keyword, hint or scope chooses one. */
  public static void setMode(EntityManager session, QueryMode mode) {
    guard(session).setMode(mode);
  }

  /** As {@link #setMode(EntityManager, QueryMode)}. */
  public static void setMode(StatelessSession session, QueryMode mode) {
    guard(session).setMode(mode);
  }

  /** Runs a block, and all that it calls on this thread, with no checks. */
  public static void runPrivileged(Runnable block) {
    callPrivileged(asSupplier(block));
  }

  /** As {@link #runPrivileged}, with a result. */
  public static <T extends @Nullable Object> T callPrivileged(Supplier<T> block) {
    return Scopes.current().call(Scope.privileged(null), block::get);
  }

  /**
   * Runs a block whose reads are privileged, and whose writes are not. A change that it makes is
   * the user's own, and is checked as such. Unlike {@link #callPrivileged}, it does not compare the
   * objects in the session, so it suits a look-up that is made for each of many objects.
   */
  public static <T extends @Nullable Object> T readPrivileged(Supplier<T> block) {
    return Scopes.current().call(Scope.readingPrivileged(), block::get);
  }

  /** Lifts the checks on this thread until the scope is closed or the enclosing block ends. */
  public static PrivilegedScope privileged() {
    return Scopes.current().openPrivileged()::run;
  }

  /**
   * Whether this thread is in a privileged scope, and not in safe mode. A block of {@link
   * #readPrivileged} does not count.
   */
  public static boolean isPrivileged() {
    return Scopes.current().isPrivileged();
  }

  /**
   * Runs untrusted code. Privilege is suspended and requests for it are ignored; changing access
   * and native SQL throw. This guards data access and is no JVM sandbox.
   */
  public static void runInSafeMode(Runnable block) {
    callInSafeMode(asSupplier(block));
  }

  /** As {@link #runInSafeMode}, with a result. */
  public static <T extends @Nullable Object> T callInSafeMode(Supplier<T> block) {
    return Scopes.current().call(Scope.safe(), block::get);
  }

  /** Runs a block whose queries take the given mode, where no keyword or hint chooses one. */
  public static void runInMode(QueryMode mode, Runnable block) {
    callInMode(mode, asSupplier(block));
  }

  /** As {@link #runInMode}, with a result. */
  public static <T extends @Nullable Object> T callInMode(QueryMode mode, Supplier<T> block) {
    return Scopes.current().call(Scope.inMode(requireNonNull(mode, "mode")), block::get);
  }

  /**
   * Whether the session's user has a right on an entity at all, whatever its rule says of a row.
   * For totals, also whether they have the dimensions that the user's rules need.
   */
  public static boolean can(EntityManager session, Right right, Class<?> entity) {
    return questions(session, right).can(right, entity);
  }

  /**
   * Whether the user has a right on a stored row; false if there is no such row. For UPDATE that is
   * the check of the stored row, which a change must meet again. No form of {@code can} flushes or
   * writes.
   */
  public static boolean can(EntityManager session, Right right, Class<?> entity, Object id) {
    return can(session, right, entity, id, new String[0]);
  }

  /**
   * The same for some fields. Reading them of one row uses its id too, and changing any needs the
   * whole row, and a role for which they are not read-only. A field that is masked in the row can
   * be neither read nor changed.
   */
  public static boolean can(
      EntityManager session, Right right, Class<?> entity, Object id, String... fields) {
    return !canEach(session, right, entity, List.of(requireNonNull(id, "id")), fields).isEmpty();
  }

  /**
   * Those of the ids for which {@code can} is true. A page of up to 256 takes one statement, unless
   * a delete cascades.
   */
  public static <K> Set<K> canEach(
      EntityManager session, Right right, Class<?> entity, Collection<K> ids, String... fields) {
    return questions(session, right).allowed(right, entity, ids, List.of(fields));
  }

  /**
   * Whether an object may be inserted, or its stored row changed to it, as it stands now and with
   * the new objects that it cascades to. For other rights, it stands for its stored row.
   *
   * @throws IllegalArgumentException if a rule reads a column whose value only saving would
   *     generate
   */
  public static boolean can(EntityManager session, Right right, Object object) {
    return questions(session, right).canOnObject(right, object);
  }

  /**
   * Why the session's user has a right on a stored row or on some of its fields, or has not. In a
   * privileged block it still speaks of that user, and adds a forbidden row's values and each
   * condition's result.
   */
  public static RowExplanation explain(
      EntityManager session, Right right, Class<?> entity, Object id, String... fields) {
    return new Explanations(guard(session)).row(right, entity, id, List.of(fields));
  }

  /** The same for the whole row. */
  public static RowExplanation explain(
      EntityManager session, Right right, Class<?> entity, Object id) {
    return explain(session, right, entity, id, new String[0]);
  }

  /**
   * The fields, rules and SQL of an HQL or Criteria select whose parameters are set. It neither
   * runs nor flushes.
   */
  public static QueryExplanation explain(EntityManager session, jakarta.persistence.Query query) {
    return new Explanations(guard(session)).query(query);
  }

  /**
   * The rows that only one of two accesses may read, whole or in the given fields. It needs a
   * privileged scope.
   */
  public static AccessComparison compare(
      EntityManager session,
      Class<?> entity,
      UserAccess first,
      UserAccess second,
      String... fields) {
    return new Explanations(guard(session)).compare(entity, first, second, List.of(fields));
  }

  /**
   * Tries a READ rule out, with a role's templates and an access's parameters, and leaves the
   * policy as it is. A mistake in the rule is part of the result. It needs a privileged scope.
   */
  public static RuleTrial tryRule(
      EntityManager session,
      Class<?> entity,
      String role,
      String rule,
      UserAccess access,
      int maxRows) {
    return new Explanations(guard(session)).tryRule(entity, role, rule, access, maxRows);
  }

  /** The policy's matrix and warnings. It reads the database's indexes, and no rows. */
  public static PolicyReview review(EntityManagerFactory factory) {
    if (!factory.isOpen()) {
      throw new IllegalStateException("The factory is closed, and a review reads its indexes.");
    }
    Guard guard = guard(factory);
    CheckedPolicy policy = guard.rules().policy();
    return new Reviewer(policy).review(MissingIndexes.of(guard, policy));
  }

  private static AccessQuestions questions(EntityManager session, Right right) {
    SessionAccess guarded = guard(session);
    return new AccessQuestions(
        guarded, right == Right.READ ? guarded.authority() : guarded.author());
  }

  /** Whether the session's access has Administration, which a full-rights role carries. */
  public static boolean hasAdministration(EntityManager session) {
    return guard(session).hasAdministration();
  }

  /** Sets a functional option: a parameter that all sessions of the factory share, at once. */
  public static void setFunctionalOption(
      EntityManagerFactory factory, String name, @Nullable Object value) {
    Scopes.current().refuseInSafeMode("changing a functional option");
    guard(factory).setOption(name, value);
  }

  /**
   * Replaces the policy given in {@code rowsieve.policy}, and reads {@code rowsieve.role_files}
   * again. Annotations stay. Open sessions take it up at their next operation.
   *
   * @throws RuleException if the new policy is wrong; the old one then stays
   */
  public static void replacePolicy(EntityManagerFactory factory, Policy policy) {
    Scopes.current().refuseInSafeMode("replacing the policy");
    if (!(requireNonNull(policy, "policy") instanceof Declarations.Holder built)) {
      throw new IllegalArgumentException("A policy must come from Policy.builder().");
    }
    guard(factory).replace(built.declarations());
  }

  /** As {@link #replacePolicy}, for a change in the files of {@code rowsieve.role_files} alone. */
  public static void reloadRoleFiles(EntityManagerFactory factory) {
    Scopes.current().refuseInSafeMode("replacing the policy");
    guard(factory).reload();
  }

  /**
   * The Hibernate filter that guards reading whole objects of an entity under an access; empty if
   * every row may be read. In its condition, {@code {alias}} stands for the entity's table.
   */
  public static Optional<FilterDefinition> filterDefinition(
      EntityManagerFactory factory, Class<?> entity, UserAccess access) {
    // The access's lazy parameters would run privileged.
    Scopes.current().refuseInSafeMode("working with another access");
    Guard guard = guard(factory);

    Need need = guard.model().wholeObject(guard.model().entity(entity));
    return Optional.ofNullable(guard.filter(need, guard.authority(access)))
        .map(CompiledFilter::definition);
  }

  private static Guard guard(EntityManagerFactory factory) {
    SessionFactoryImplementor hibernate = factory.unwrap(SessionFactoryImplementor.class);
    ServiceFiles.require(hibernate);
    return Guard.of(hibernate);
  }

  private static SessionAccess guard(EntityManager session) {
    return guardOf(session.unwrap(SessionImplementor.class));
  }

  private static SessionAccess guard(StatelessSession session) {
    return guardOf(session.unwrap(SharedSessionContractImplementor.class));
  }

  private static SessionAccess guardOf(SharedSessionContractImplementor session) {
    ServiceFiles.require(session.getFactory());
    return SessionAccess.of(session);
  }

  private static Supplier<Boolean> asSupplier(Runnable block) {
    return () -> {
      block.run();
      return true;
    };
  }
}
