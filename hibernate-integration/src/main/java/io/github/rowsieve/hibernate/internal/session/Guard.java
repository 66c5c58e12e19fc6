package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.Filters;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.Tables;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.AnnotationReader;
import io.github.rowsieve.internal.policy.BoundedCache;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.policy.PolicyChecker;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.hibernate.boot.Metadata;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.service.Service;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** RowSieve's part of one session factory: the checked policy and what is compiled from it. */
@SuppressWarnings(
    "serial") // Services are Serializable in name only; a factory is restored by lookup.
public final class Guard implements Service {
  private static final Logger LOG = Logger.getLogger("io.github.rowsieve");

  private final SessionFactoryImplementor factory;
  private volatile Settings settings = Settings.DEFAULTS;
  private final BoundedCache<Demand, Supply> demands = new BoundedCache<>(65_536);
  private volatile Map<String, @Nullable Object> options = Map.of();
  private volatile Set<String> guardedNames = Set.of();
  private volatile @Nullable Compiled compiled;

  private record Compiled(
      Model model,
      CheckedPolicy policy,
      Filters filters,
      RowQueries rows,
      Tables tables,
      Set<String> watchedNames) {}

  private record Demand(Need need, Set<String> roles) {}

  /** {@code filter} is set unless the restriction is none or depends on parameters. */
  private record Supply(
      boolean granted, @Nullable Restriction conditional, @Nullable CompiledFilter filter) {}

  public Guard(SessionFactoryImplementor factory) {
    this.factory = factory;
  }

  public static Guard of(SessionFactoryImplementor factory) {
    return factory.getServiceRegistry().requireService(Guard.class);
  }

  /**
   * Finds the entities that are protected or have a protected subclass, before persisters exist.
   */
  public void configure(Settings chosen, Metadata metadata) {
    settings = chosen;
    options = chosen.policy().options();
    Set<String> names = new HashSet<>();
    for (PersistentClass entity : metadata.getEntityBindings()) {
      if (entity.hasPojoRepresentation()
          && (chosen.denyUnlisted()
              || AnnotationReader.isAnnotated(entity.getMappedClass())
              || chosen.policy().names(entity.getMappedClass()))) {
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

  public Model model() {
    return compiled().model();
  }

  public CheckedPolicy policy() {
    return compiled().policy();
  }

  public RowQueries rows() {
    return compiled().rows();
  }

  public Tables tables() {
    return compiled().tables();
  }

  public Need wholeObject(EntityMappingType entity) {
    return model().wholeObject(model().entity(entity));
  }

  /** Whether the authority has the right at all, whatever its rules say of a row. */
  public boolean grants(Need need, Authority authority) {
    return authority.isPrivileged() || (!authority.isNobody() && supply(need, authority).granted());
  }

  /** The filter that rows must pass, or null if all do. */
  public @Nullable CompiledFilter filter(Need need, Authority authority) {
    if (authority.isPrivileged()) {
      return null;
    }
    Supply supply = supply(need, authority);
    Restriction conditional = supply.conditional();
    return conditional == null
        ? supply.filter()
        : compile(need, Restriction.resolve(conditional, parameters(authority)));
  }

  /** The filters for several needs of one entity, with the authority's values. */
  public RowQueries.Test test(Authority authority, Need... needs) {
    RowQueries.Test test = new RowQueries.Test();
    for (Need need : needs) {
      CompiledFilter filter = filter(need, authority);
      if (filter != null) {
        test.add(filter, need, parameters(authority));
      }
    }
    return test;
  }

  private Supply supply(Need need, Authority authority) {
    return demands.get(
        new Demand(need, authority.roles()),
        demand -> {
          Restriction restriction = policy().restriction(need, demand.roles());
          boolean granted = policy().grants(need.entity(), need.right(), demand.roles());
          return Restriction.isConditional(restriction)
              ? new Supply(granted, restriction, null)
              : new Supply(granted, null, compile(need, restriction));
        });
  }

  private @Nullable CompiledFilter compile(Need need, Restriction restriction) {
    try {
      return compiled().filters().compile(need.entity(), restriction);
    } catch (Mistake mistake) {
      throw mistake.about(need.entity() + ", " + need.right());
    }
  }

  public Parameters parameters(Authority authority) {
    UserAccess access = authority.access();
    Map<String, @Nullable Object> shared = options;
    return name -> {
      boolean isOption = !shared.isEmpty() && shared.containsKey(Names.fold(name));
      if (access != null && access.hasParameter(name)) {
        if (isOption) {
          throw new Mistake(
              new Problem(
                  "&" + name + " is both a functional option and a session parameter",
                  "Rename one of them."));
        }
        return access.parameter(name);
      } else if (isOption) {
        return shared.get(Names.fold(name));
      }
      throw Parameters.unset(name);
    };
  }

  public synchronized void setOption(String name, @Nullable Object value) {
    String key = Parameters.key(name);
    if (!options.containsKey(key)) {
      throw new IllegalArgumentException(
          ("The policy has no functional option named '"
                  + name
                  + "'. Declare it with Policy.Builder.functionalOption. "
                  + Names.suggest(name, options.keySet()))
              .strip());
    }
    Map<String, @Nullable Object> changed = new HashMap<>(options);
    changed.put(key, Parameters.immutable(value));
    options = changed;
  }

  /** An object that is replaced whenever a functional option changes. */
  Object optionsVersion() {
    return options;
  }

  /** Checks and compiles the policy, unless a statement during start-up has done so already. */
  public void start() {
    compiled();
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
    Filters filters = new Filters(factory, model);
    Report report = new Report();
    Map<EntityInfo, Set<String>> readers = new LinkedHashMap<>();
    CheckedPolicy policy =
        new PolicyChecker(model.entities(), settings.policy(), report)
            .check(
                settings.denyUnlisted(),
                rule -> {
                  filters.compile(rule.entity(), new Restriction.Checked(rule));
                  rule.reads()
                      .forEach(
                          read ->
                              readers
                                  .computeIfAbsent(read, unused -> new TreeSet<>())
                                  .add(rule.entity().name()));
                });
    Tables tables = new Tables(model, policy);
    tables.reportSecondMappings(model, report);
    report.throwIfAny();
    readers.forEach(
        (read, entities) -> {
          if (!policy.protects(read)) {
            LOG.warnf(
                "Rules on %s read %s, which no role protects: whoever can write it can grant themselves access",
                String.join(", ", entities), read);
          }
        });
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
    ready = new Compiled(model, policy, filters, new RowQueries(factory), tables, watched);
    compiled = ready;
    return ready;
  }
}
