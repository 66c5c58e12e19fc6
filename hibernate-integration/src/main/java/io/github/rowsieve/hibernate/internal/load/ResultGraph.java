package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.model.Forwarding;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.policy.BoundedCache;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.DiscriminatedAssociationModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.spi.SqlAstCreationContext;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.results.graph.AssemblerCreationState;
import org.hibernate.sql.results.graph.DomainResult;
import org.hibernate.sql.results.graph.DomainResultAssembler;
import org.hibernate.sql.results.graph.Fetch;
import org.hibernate.sql.results.graph.FetchParent;
import org.hibernate.sql.results.graph.Initializer;
import org.hibernate.sql.results.graph.InitializerData;
import org.hibernate.sql.results.graph.InitializerParent;
import org.hibernate.sql.results.graph.InitializerProducer;
import org.hibernate.sql.results.graph.basic.BasicResult;
import org.hibernate.sql.results.graph.collection.CollectionInitializer;
import org.hibernate.sql.results.graph.collection.internal.ListInitializer;
import org.hibernate.sql.results.graph.entity.AbstractEntityResultGraphNode;
import org.hibernate.sql.results.graph.entity.EntityInitializer;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;
import org.hibernate.sql.results.graph.entity.internal.EntityDelayedFetchInitializer;
import org.hibernate.sql.results.graph.entity.internal.EntityFetchJoinedImpl;
import org.hibernate.sql.results.graph.entity.internal.EntitySelectFetchInitializer;
import org.hibernate.sql.results.graph.entity.internal.JoinedDiscriminatedEntityInitializer;
import org.hibernate.sql.results.jdbc.internal.StandardJdbcValuesMapping;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMetadata;
import org.hibernate.sql.results.jdbc.spi.RowProcessingState;
import org.jspecify.annotations.Nullable;

/**
 * How Hibernate builds objects from a statement's rows. This finds the entities among them, and
 * swaps in readers that keep a reference to a forbidden row.
 */
public final class ResultGraph {
  private final Guard guard;
  private final List<EntityResultGraphNode> entities = new ArrayList<>();
  private final BoundedCache<Care, JdbcValuesMappingProducer> careful = new BoundedCache<>(16);
  private boolean needsOwnReaders;

  /**
   * What only some executions need of their readers.
   *
   * @param shortened the fetched collections to mark as partial
   * @param veils whether a reference may lead to a forbidden object that is in the session
   */
  public record Care(Set<NavigablePath> shortened, boolean veils) {
    static final Care NONE = new Care(Set.of(), false);
  }

  public ResultGraph(Guard guard, SelectStatement statement) {
    this.guard = guard;
    // Building the readers once is the only way to see inside "select new".
    StandardJdbcValuesMapping plain =
        new StandardJdbcValuesMapping(
            statement.getQuerySpec().getSelectClause().getSqlSelections(),
            statement.getDomainResultDescriptors());
    if (statement.getDomainResultDescriptors().stream()
        .anyMatch(result -> !(result instanceof BasicResult))) {
      new Mapping(plain, true, Care.NONE).resolveAssemblers(guard.factory());
    }
  }

  /** The entities that are read whole from the statement's own columns. */
  public List<EntityResultGraphNode> entities() {
    return entities;
  }

  /** The part of an entity's result that reads its id; none where a loader knows the id already. */
  public static @Nullable Fetch idOf(EntityResultGraphNode entity) {
    Object result =
        entity instanceof EntityFetchJoinedImpl joined ? joined.getEntityResult() : entity;
    return result instanceof AbstractEntityResultGraphNode node ? node.getIdentifierFetch() : null;
  }

  public JdbcValuesMappingProducer guarding(JdbcValuesMappingProducer standard) {
    return needsOwnReaders ? guarding(standard, Care.NONE) : standard;
  }

  /** Null where the usual readers will do. */
  public @Nullable JdbcValuesMappingProducer takingCare(
      JdbcValuesMappingProducer standard, Care care) {
    return care.shortened().isEmpty() && !(care.veils() && needsOwnReaders)
        ? null
        : careful.get(care, unused -> guarding(standard, care));
  }

  private JdbcValuesMappingProducer guarding(JdbcValuesMappingProducer standard, Care care) {
    return new JdbcValuesMappingProducer() {
      private volatile @Nullable Mapping last;

      @Override
      public JdbcValuesMapping resolve(
          JdbcValuesMetadata metadata,
          LoadQueryInfluencers influencers,
          SessionFactoryImplementor factory) {
        JdbcValuesMapping plain = standard.resolve(metadata, influencers, factory);
        Mapping mapping = last;
        if (mapping == null || mapping.plain != plain) {
          mapping = new Mapping(plain, false, care);
          last = mapping;
        }
        return mapping;
      }

      @Override
      public void addAffectedTableNames(Set<String> names, SessionFactoryImplementor factory) {
        standard.addAffectedTableNames(names, factory);
      }
    };
  }

  /** Builds its readers from wrapped results, and shows everyone else the originals. */
  private final class Mapping extends StandardJdbcValuesMapping {
    private final JdbcValuesMapping plain;

    Mapping(JdbcValuesMapping plain, boolean recording, Care care) {
      super(
          plain.getSqlSelections(),
          plain.getDomainResults().stream()
              .<DomainResult<?>>map(result -> wrap(result, plain.getRowSize(), recording, care))
              .toList());
      this.plain = plain;
    }

    @Override
    public List<DomainResult<?>> getDomainResults() {
      return plain.getDomainResults();
    }
  }

  private DomainResult<?> wrap(DomainResult<?> result, int rowSize, boolean recording, Care care) {
    // The query cache must keep the foreign keys too, which Hibernate leaves out for a joined row.
    Forwarding.Replacement cacheEveryColumn =
        (arguments, original) -> {
          ((BitSet) arguments[0]).set(0, rowSize);
          return original.get();
        };
    return Forwarding.wrap(
        DomainResult.class,
        result,
        Map.of(
            "collectValueIndexesToCache",
            cacheEveryColumn,
            "createResultAssembler",
            (arguments, original) -> {
              Creation creation =
                  new Creation((AssemblerCreationState) arguments[1], recording, care);
              DomainResultAssembler<?> assembler =
                  result.createResultAssembler((InitializerParent<?>) arguments[0], creation);
              return creation.shortened.isEmpty()
                  ? assembler
                  : PartialLoads.marking(assembler, creation.shortened);
            }));
  }

  private final class Creation implements AssemblerCreationState {
    private final AssemblerCreationState standard;
    private final boolean recording;

    private final Care care;
    private final List<CollectionInitializer<?>> shortened = new ArrayList<>();

    Creation(AssemblerCreationState standard, boolean recording, Care care) {
      this.care = care;
      this.standard = standard;
      this.recording = recording;
    }

    @Override
    public <P extends FetchParent> Initializer<?> resolveInitializer(
        P node, InitializerParent<?> parent, InitializerProducer<P> producer) {
      if (recording && node instanceof EntityResultGraphNode entity) {
        entities.add(entity);
      }
      return standard.resolveInitializer(
          node,
          parent,
          (same, sameParent, unused) ->
              node instanceof EntityFetchJoinedImpl fetch
                      && isGuardedReference(fetch.getFetchedMapping())
                  ? JoinedReference.create(fetch, sameParent, this)
                  : adapted(
                      producer.createInitializer(same, sameParent, this),
                      node instanceof Fetch other
                          ? other.getFetchedMapping()
                          : node.getReferencedModePart()));
    }

    @Override
    public Initializer<?> resolveInitializer(
        NavigablePath path, ModelPart part, Supplier<Initializer<?>> producer) {
      return standard.resolveInitializer(path, part, () -> adapted(producer.get(), part));
    }

    private Initializer<?> adapted(Initializer<?> initializer, ModelPart part) {
      if (initializer instanceof CollectionInitializer<?> collection
          && care.shortened().contains(collection.getNavigablePath())) {
        shortened.add(collection);
      }
      if (initializer instanceof ListInitializer list
          && guard.guardedElements(list.getInitializingCollectionDescriptor()) != null) {
        needsOwnReaders |= recording;
        PartialLoads.skipStoredIndexes(list);
      }
      boolean any = part instanceof DiscriminatedAssociationModelPart;
      needsOwnReaders |= any && recording;
      if (!(any || isGuardedReference(part))
          || !(initializer instanceof EntityInitializer<?> reference)) {
        return initializer;
      }
      EntityInitializer<?> keeping = reference;
      if (reference instanceof JoinedDiscriminatedEntityInitializer joined) {
        keeping = JoinedAny.keepingForbidden(joined);
      } else if (reference instanceof EntitySelectFetchInitializer<?>) {
        keeping = tolerant(reference);
      } else if (reference instanceof EntityDelayedFetchInitializer lazy
          && lazy.getEntityDescriptor().isConcreteProxy()) {
        keeping = JoinedClass.keepingForbidden(lazy);
      }
      return care.veils() ? ReferenceVeil.around(keeping) : keeping;
    }

    private boolean isGuardedReference(ModelPart part) {
      boolean guarded =
          part instanceof ToOneAttributeMapping toOne && guard.guards(toOne.getEntityMappingType());
      needsOwnReaders |= guarded && recording;
      return guarded;
    }

    @Override
    public boolean isDynamicInstantiation() {
      return standard.isDynamicInstantiation();
    }

    @Override
    public boolean containsMultipleCollectionFetches() {
      return standard.containsMultipleCollectionFetches();
    }

    @Override
    public int acquireInitializerId() {
      return standard.acquireInitializerId();
    }

    @Override
    public SqlAstCreationContext getSqlAstCreationContext() {
      return standard.getSqlAstCreationContext();
    }
  }

  /**
   * Meeting a loaded owner again, Hibernate initialises its eager proxies. A forbidden one stays as
   * it is.
   */
  private static EntityInitializer<?> tolerant(EntityInitializer<?> eager) {
    Forwarding.Replacement unlessForbidden =
        (arguments, original) -> {
          Object last = arguments[arguments.length - 1];
          RowProcessingState row =
              last instanceof InitializerData data
                  ? data.getRowProcessingState()
                  : (RowProcessingState) last;
          try {
            return SessionGuard.of(row.getSession()).refusals().expecting(original::get);
          } catch (AccessViolationException forbidden) {
            return null;
          }
        };
    return Forwarding.wrap(
        EntityInitializer.class,
        eager,
        Map.of(
            "initializeInstance",
            unlessForbidden,
            "initializeInstanceFromParent",
            unlessForbidden));
  }
}
