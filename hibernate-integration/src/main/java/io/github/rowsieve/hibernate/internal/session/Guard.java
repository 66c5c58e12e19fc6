package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.hibernate.internal.model.Admission;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.SharedTables;
import io.github.rowsieve.hibernate.internal.model.SqlInWrites;
import io.github.rowsieve.hibernate.internal.model.Tables;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Declarations;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Problem;
import java.lang.ref.WeakReference;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.hibernate.boot.Metadata;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.service.Service;
import org.jspecify.annotations.Nullable;

/** RowSieve's part of one session factory: the checked policy and what is compiled from it. */
@SuppressWarnings(
    "serial") // Services are Serializable in name only; a factory is restored by lookup.
public final class Guard implements Service {

  /** Each session asks for its guard, and most applications have one. */
  private static volatile WeakReference<@Nullable Guard> lastFound = new WeakReference<>(null);

  private final SessionFactoryImplementor factory;
  private volatile Settings settings = Settings.DEFAULTS;
  private volatile Set<String> guardedNames = Set.of();
  private volatile @Nullable Compiled compiled;
  private volatile boolean started;

  /** The policy given in code, and the same with the role files until it is first checked. */
  private Declarations inCode = new Declarations();

  private Declarations atStart = new Declarations();

  /** A replacement changes only the rules: which entities are protected is settled at start-up. */
  private record Compiled(
      Model model,
      Rules rules,
      RowQueries rows,
      Tables tables,
      SqlInWrites sqlInWrites,
      Set<String> watchedNames) {}

  public Guard(SessionFactoryImplementor factory) {
    this.factory = factory;
  }

  public static Guard of(SessionFactoryImplementor factory) {
    Guard guard = lastFound.get();
    if (guard == null || guard.factory != factory) {
      guard = factory.getServiceRegistry().requireService(Guard.class);
      lastFound = new WeakReference<>(guard);
    }
    return guard;
  }

  /**
   * Finds the entities that are protected or have a protected subclass, before persisters exist.
   */
  public synchronized void configure(Settings chosen, Metadata metadata) {
    settings = chosen;
    inCode = chosen.policy();
    atStart = chosen.roleFiles().addedTo(inCode);
    BiPredicate<Class<?>, String> named = ProtectedEntities.under(chosen, atStart);
    Set<String> names = new HashSet<>();
    for (PersistentClass entity : metadata.getEntityBindings()) {
      if (entity.hasPojoRepresentation()
          && named.test(
              entity.getMappedClass(),
              Objects.requireNonNullElse(entity.getJpaEntityName(), entity.getEntityName()))) {
        entity.getSubclasses().forEach(subclass -> names.add(subclass.getEntityName()));
        for (PersistentClass level = entity; level != null; level = level.getSuperclass()) {
          names.add(level.getEntityName());
        }
      }
    }
    guardedNames = Set.copyOf(names);
  }

  /** With no protected entity, RowSieve stays out of every statement. */
  public boolean isActive() {
    return !guardedNames.isEmpty();
  }

  public boolean guards(String entityName) {
    return guardedNames.contains(entityName);
  }

  public boolean guards(EntityMappingType entity) {
    return guards(entity.getEntityName());
  }

  /** The elements' entity, if the collection holds protected ones. */
  public @Nullable EntityPersister guardedElements(@Nullable CollectionPersister collection) {
    return collection != null
            && collection.getAttributeMapping().getElementDescriptor()
                instanceof EntityValuedModelPart part
            && guards(part.getEntityMappingType())
        ? part.getEntityMappingType().getEntityPersister()
        : null;
  }

  /** Whether writing an entity can touch protected rows: its own, its elements', or by cascade. */
  public boolean watches(EntityPersister entity) {
    return compiled().watchedNames().contains(entity.getEntityName());
  }

  public SessionFactoryImplementor factory() {
    return factory;
  }

  public Settings settings() {
    return settings;
  }

  Collaborators collaborators() {
    return settings.collaborators();
  }

  public Set<String> roles() {
    return rules().policy().roles();
  }

  /** Whether start-up is over. Hibernate opens sessions of its own before that. */
  boolean hasStarted() {
    return started;
  }

  public Model model() {
    return compiled().model();
  }

  public Rules rules() {
    return compiled().rules();
  }

  public Rules rules(Authority authority) {
    Rules own = authority.rules();
    return own != null ? own : rules();
  }

  /** An access under the current policy, which must know its roles. */
  public Authority authority(UserAccess access) {
    Rules current = rules();
    Authority authority = new Authority(access, current, new LazyValues());
    if (!authority.roleSet().allKnown) {
      current.policy().requireKnown(access.roles());
    }
    return authority;
  }

  public RowQueries rows() {
    return compiled().rows();
  }

  public Tables tables() {
    return compiled().tables();
  }

  public SqlInWrites sqlInWrites() {
    return compiled().sqlInWrites();
  }

  public Need wholeObject(EntityMappingType entity) {
    return model().wholeObject(model().entity(entity));
  }

  /** Whether the authority has the right at all, whatever its rules say of a row. */
  public boolean grants(Need need, Authority authority) {
    return authority.isPrivileged()
        || (!authority.isNobody() && rules(authority).grants(need, authority));
  }

  /** The filter that rows must pass, or null if all do. */
  public @Nullable CompiledFilter filter(Need need, Authority authority) {
    return authority.isPrivileged() ? null : rules(authority).filter(need, authority);
  }

  public Parameters parameters(Authority authority) {
    return rules(authority).options().beside(authority);
  }

  public synchronized void setOption(String name, @Nullable Object value) {
    rules().options().set(name, value);
  }

  /** An object that is replaced whenever a functional option changes. */
  Object optionsVersion() {
    return rules().options().version();
  }

  /** Reads the role files again, and keeps the policy given in code. */
  public synchronized void reload() {
    replace(inCode);
  }

  /** Swaps the policy once all of it has passed the checks. */
  public synchronized void replace(Declarations policy) {
    Compiled old = compiled();
    Predicate<EntityInfo> wasProtected = old.rules().policy()::protects;
    Rules next =
        new Rules(
            factory,
            old.model(),
            settings.roleFiles().addedTo(policy),
            wasProtected,
            (checked, report) ->
                old.model().entities().stream()
                    .filter(wasProtected.negate().and(checked::protects))
                    .forEach(
                        entity ->
                            report.add(
                                entity.name(),
                                new Problem(
                                    "it was open at start-up, and cannot become protected while the application runs",
                                    "Restart, or start with "
                                        + RowSieveSettings.UNLISTED_ENTITIES
                                        + "=deny."))));
    next.options().takeChangesOf(old.rules().options());
    inCode = policy;
    compiled =
        new Compiled(
            old.model(), next, old.rows(), old.tables(), old.sqlInWrites(), old.watchedNames());
  }

  /** Checks and compiles the policy, unless a statement during start-up has done so already. */
  public void start() {
    compiled();
    started = true;
  }

  private Compiled compiled() {
    Compiled ready = compiled;
    return ready != null ? ready : compileOnce();
  }

  private synchronized Compiled compileOnce() {
    Compiled ready = compiled;
    if (ready != null) {
      return ready;
    }
    Model model = new Model(factory);
    Rules rules =
        new Rules(
            factory,
            model,
            atStart,
            entity -> settings.denyUnlisted(),
            (policy, report) -> {
              Tables checked = new Tables(model, policy);
              new SharedTables(factory, model, checked).report(report);
              new Admission(factory, model, checked, report).check();
            });
    Tables tables = new Tables(model, rules.policy());
    Set<String> watched = new HashSet<>();
    for (EntityInfo entity : model.entities()) {
      EntityPersister persister = model.persister(entity);
      if (guards(persister.getRootEntityName())
          || !tables.cascadeNeeds(entity).isEmpty()
          || Model.leaves(persister).stream()
              .anyMatch(
                  a ->
                      a instanceof PluralAttributeMapping plural
                          && guardedElements(plural.getCollectionDescriptor()) != null)) {
        // A bulk statement on a superclass reaches this entity's rows too.
        for (EntityInfo level = entity; level != null; level = level.parent()) {
          watched.add(model.persister(level).getEntityName());
        }
      }
    }
    ready =
        new Compiled(
            model,
            rules,
            new RowQueries(factory, model),
            tables,
            new SqlInWrites(factory, tables),
            watched);
    atStart = new Declarations();
    compiled = ready;
    return ready;
  }
}
