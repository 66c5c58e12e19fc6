package io.github.rowsieve.hibernate.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.estimate.Estimates;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.model.MappingParts;
import io.github.rowsieve.hibernate.internal.model.Masks;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.ProtectedTables;
import io.github.rowsieve.hibernate.internal.model.SqlInReads;
import io.github.rowsieve.hibernate.internal.model.SqlInWrites;
import io.github.rowsieve.hibernate.internal.model.TableNames;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.hibernate.internal.scope.Callbacks;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.seam.SelectedKeys;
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
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.boot.Metadata;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.mapping.JoinedSubclass;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.MappingMetamodel;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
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
  private final SelectedKeys selectedKeys = new SelectedKeys();
  private final Estimates estimates = new Estimates();
  private final SqlCaches sqlCaches = new SqlCaches();
  private volatile @Nullable Settings settings;
  private volatile @Nullable Callbacks callbacks;
  private volatile Set<String> guardedNames = Set.of();
  private volatile boolean guardsJoinedHierarchy;
  private volatile @Nullable CheckedUnit compiled;
  private volatile Phase phase = Phase.BUILDING;

  /** The policy given in code, and the same with the role files until it is first checked. */
  private Declarations inCode = new Declarations();

  private Declarations atStart = new Declarations();
  private Set<Class<?>> mappedClasses = Set.of();
  private int replacements;

  /** How far the factory has come. Hibernate and its observers use it before start-up is over. */
  public enum Phase {
    BUILDING,
    MAPPED,
    STARTED,
    FAILED
  }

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
  public synchronized void configure(Settings chosen, Callbacks application, Metadata metadata) {
    settings = chosen;
    callbacks = application;
    mappedClasses =
        metadata.getEntityBindings().stream()
            .filter(PersistentClass::hasPojoRepresentation)
            .map(PersistentClass::getMappedClass)
            .collect(Collectors.toSet());
    inCode = chosen.policy();
    atStart = ownPart(chosen.wholePolicy());
    BiPredicate<Class<?>, String> named = chosen.protectedEntities(atStart);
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
    guardsJoinedHierarchy =
        metadata.getEntityBindings().stream()
            .anyMatch(
                entity ->
                    entity instanceof JoinedSubclass
                        && names.contains(entity.getRootClass().getEntityName()));
  }

  /** A rule on a mapped superclass stays, so that it is reported and not dropped. */
  private Declarations ownPart(Declarations policy) {
    return settings().severalUnits()
        ? policy.about(type -> mappedClasses.stream().anyMatch(type::isAssignableFrom))
        : policy;
  }

  public boolean guardsJoinedHierarchy() {
    return guardsJoinedHierarchy;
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

  /** Whether this is a to-one that leads to a protected entity. */
  public boolean guardsTargetOf(ModelPart part) {
    EntityMappingType target = Mappings.toOneTarget(part);
    return target != null && guards(target);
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

  /**
   * Whether a rule can hide some of a collection's elements, or the entries of some of its keys.
   */
  public boolean guardsContentsOf(@Nullable CollectionPersister collection) {
    return collection != null && !tables().heldBy(collection).isEmpty();
  }

  /** The protected entities whose history stands in an open entity's tables. */
  public Set<EntityInfo> historyWrittenBy(EntityPersister entity) {
    return model().envers() == null || guards(entity)
        ? Set.of()
        : TableNames.ownTables(entity).stream()
            .flatMap(table -> tables().historyIn(table).stream())
            .collect(Collectors.toSet());
  }

  /** Whether writing an entity can touch protected rows: its own, its elements', or by cascade. */
  public boolean watches(EntityPersister entity) {
    return compiled().watchedNames().contains(entity.getEntityName());
  }

  public SessionFactoryImplementor factory() {
    return factory;
  }

  public Settings settings() {
    return requireNonNull(settings);
  }

  public Callbacks callbacks() {
    return requireNonNull(callbacks);
  }

  public Set<String> roles() {
    return rules().policy().roles();
  }

  public Phase phase() {
    return phase;
  }

  public void enter(Phase next) {
    phase = next;
  }

  /**
   * Before Hibernate builds its loaders. A joined fetch that misses a forbidden row must still
   * learn its id.
   */
  public void mappingsAreComplete() {
    phase = Phase.MAPPED;
    factory
        .getMappingMetamodel()
        .forEachEntityDescriptor(
            entity ->
                MappingParts.of(entity).stream()
                    .filter(this::guardsTargetOf)
                    .forEach(selectedKeys::add));
  }

  public Estimates estimates() {
    return estimates;
  }

  public SqlCaches sqlCaches() {
    return sqlCaches;
  }

  public SelectedKeys selectedKeys() {
    return selectedKeys;
  }

  public Model model() {
    return compiled().model();
  }

  public CompiledPolicy rules() {
    return compiled().rules();
  }

  public CompiledPolicy rules(Authority authority) {
    CompiledPolicy own = authority.rules();
    return own != null ? own : rules();
  }

  /** An access under the current policy, which must know its roles. */
  public Authority authority(UserAccess access) {
    CompiledPolicy current = rules();
    Authority authority = new Authority(access, current, new LazyValues());
    if (!authority.roleSet().allKnown && !settings().severalUnits()) {
      current.policy().requireKnown(access.roles());
    }
    return authority;
  }

  public RowQueries rows() {
    return compiled().rows();
  }

  public ProtectedTables tables() {
    return compiled().tables();
  }

  public SqlInReads sqlInReads() {
    return compiled().sqlInReads();
  }

  /**
   * Whether what a mapping loads may differ for this authority, apart from its own rows being
   * hidden: through a mask, or a rule on a table that its SQL reads. Takes a root entity's name or
   * a collection's role.
   */
  public boolean restrictsSqlOf(String mapping, Authority authority) {
    Set<EntityInfo> read = sqlInReads().readBy(mapping);
    if (!masks().isEmpty()
        && Stream.concat(read.stream(), loadedBy(mapping))
            .anyMatch(entity -> masks(entity, authority))) {
      return true;
    }
    return !read.isEmpty()
        && read.stream().anyMatch(entity -> filter(model().wholeObject(entity), authority) != null);
  }

  private Stream<EntityInfo> loadedBy(String mapping) {
    MappingMetamodel mappings = factory.getMappingMetamodel();
    CollectionPersister collection = mappings.findCollectionDescriptor(mapping);
    return Stream.ofNullable(
            collection == null
                ? mappings.getEntityDescriptor(mapping)
                : guardedElements(collection))
        .filter(model()::has)
        .map(model()::entity);
  }

  public Masks masks() {
    return rules().masks();
  }

  /** The same, but null until the policy has been checked, and if it has no mask. */
  public @Nullable Masks masksIfAny() {
    CheckedUnit ready = compiled;
    return ready == null || ready.rules().masks().isEmpty() ? null : ready.rules().masks();
  }

  /** Whether a field may be masked for the authority, in some row of the entity's hierarchy. */
  public boolean masks(EntityInfo entity, Authority authority) {
    return masks().inHierarchy(entity).stream()
        .anyMatch(mask -> filter(mask.need(mask.root()), authority) != null);
  }

  public SqlInWrites sqlInWrites() {
    return compiled().sqlInWrites();
  }

  /** The entity that the application means by a class. */
  public EntityInfo onlyEntityOf(Class<?> type) {
    EntityInfo entity = model().entity(type);
    if (model().isMappedTwice(type) && guards(model().persister(entity))) {
      throw new IllegalArgumentException(
          type.getName() + " is mapped as several entities, and which one is meant cannot be told");
    }
    return entity;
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

  /** Whether an update by this authority must be judged by what it changes. */
  public boolean comparesRows(EntityInfo entity, Authority authority) {
    return authority.access() != null
        && rules(authority).policy().comparesRows(entity, authority.roles());
  }

  /** Whether any rule bears on a need. */
  public boolean restricts(Need need, Authority authority) {
    return filter(need, authority) != null
        || (need.right() == Right.UPDATE
            && (comparesRows(need.entity(), authority) || masks(need.entity(), authority)));
  }

  public Parameters parameters(Authority authority) {
    return rules(authority).options().beside(authority);
  }

  public synchronized void setOption(String name, @Nullable Object value) {
    rules().options().set(name, value);
  }

  /** An object that is replaced whenever a functional option changes. */
  public Object optionsVersion() {
    return rules().options().version();
  }

  /** Reads the role files again, and keeps the policy given in code. */
  public synchronized void reload() {
    replace(inCode);
  }

  /** Swaps the policy once all of it has passed the checks. */
  public synchronized void replace(Declarations policy) {
    CheckedUnit old = compiled();
    Predicate<EntityInfo> wasProtected = old.rules().policy()::protects;
    CompiledPolicy next =
        new CompiledPolicy(
            factory,
            old.model(),
            ownPart(settings().roleFiles().addedTo(policy)),
            wasProtected,
            old.rules().masks(),
            (checked, report) ->
                old.model().entities().stream()
                    .filter(wasProtected.negate().and(checked::protects))
                    .forEach(
                        entity ->
                            report.add(
                                entity.name(),
                                new Problem(
                                    "it was open at start-up, and cannot become protected while the application runs",
                                    "Restart, or start with rowsieve.unlisted_entities=deny."))));
    next.options().takeChangesOf(old.rules().options());
    inCode = policy;
    replacements++;
    compiled = old.with(next);
  }

  /** How often the policy has been replaced. */
  synchronized int replacements() {
    return replacements;
  }

  /** Checks and compiles the policy, unless a statement during start-up has done so already. */
  public void start() {
    compiled();
    phase = Phase.STARTED;
  }

  private CheckedUnit compiled() {
    CheckedUnit ready = compiled;
    return ready != null ? ready : compileOnce();
  }

  private synchronized CheckedUnit compileOnce() {
    CheckedUnit ready = compiled;
    if (ready != null) {
      return ready;
    }
    ready = CheckedUnit.of(factory, atStart, settings()::deniesUnlisted, guardedNames);
    atStart = new Declarations();
    compiled = ready;
    return ready;
  }
}
