package io.github.rowsieve.hibernate.internal.result;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import io.github.rowsieve.hibernate.internal.seam.JoinedFetch;
import io.github.rowsieve.hibernate.internal.seam.ResultReaders;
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
import org.hibernate.sql.results.graph.entity.EntityInitializer;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;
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
  private final BoundedCache<Extras, JdbcValuesMappingProducer> withExtras = new BoundedCache<>(16);
  private boolean needsOwnReaders;

  /**
   * What only some executions need of their readers.
   *
   * @param shortened the fetched collections to mark as partial
   * @param checksManaged whether a reference may lead to a forbidden object that is in the session
   * @param notesCollections whether the session wants to know which collections are loaded
   */
  public record Extras(
      Map<NavigablePath, CollectionMark> shortened,
      boolean checksManaged,
      boolean notesCollections) {
    static final Extras NONE = new Extras(Map.of(), false, false);
  }

  public ResultGraph(Guard guard, SelectStatement statement) {
    this.guard = guard;
    // Building the readers once is the only way to see inside "select new".
    if (statement.getDomainResultDescriptors().stream()
        .anyMatch(result -> !(result instanceof BasicResult))) {
      mapping(ResultReaders.mappingOf(statement), true, Extras.NONE)
          .resolveAssemblers(guard.factory());
    }
  }

  /** The entities that are read whole from the statement's own columns. */
  public List<EntityResultGraphNode> entities() {
    return entities;
  }

  public JdbcValuesMappingProducer guarding(JdbcValuesMappingProducer standard) {
    return needsOwnReaders ? guarding(standard, Extras.NONE) : standard;
  }

  /** Null where the usual readers will do. */
  public @Nullable JdbcValuesMappingProducer withReaders(
      JdbcValuesMappingProducer standard, Extras extras) {
    return extras.shortened().isEmpty()
            && !extras.notesCollections()
            && !(extras.checksManaged() && needsOwnReaders)
        ? null
        : withExtras.get(extras, unused -> guarding(standard, extras));
  }

  private JdbcValuesMappingProducer guarding(JdbcValuesMappingProducer standard, Extras extras) {
    return new JdbcValuesMappingProducer() {
      private volatile @Nullable Mapping last;

      @Override
      public JdbcValuesMapping resolve(
          JdbcValuesMetadata metadata,
          LoadQueryInfluencers influencers,
          SessionFactoryImplementor factory) {
        JdbcValuesMapping plain = standard.resolve(metadata, influencers, factory);
        Mapping mapping = last;
        if (mapping == null || mapping.plain() != plain) {
          mapping = new Mapping(plain, mapping(plain, false, extras));
          last = mapping;
        }
        return mapping.wrapped();
      }

      @Override
      public void addAffectedTableNames(Set<String> names, SessionFactoryImplementor factory) {
        standard.addAffectedTableNames(names, factory);
      }
    };
  }

  private record Mapping(JdbcValuesMapping plain, JdbcValuesMapping wrapped) {}

  private JdbcValuesMapping mapping(JdbcValuesMapping plain, boolean recording, Extras extras) {
    return ResultReaders.wrappingResults(
        plain, result -> wrap(result, plain.getRowSize(), recording, extras));
  }

  private DomainResult<?> wrap(
      DomainResult<?> result, int rowSize, boolean recording, Extras extras) {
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
                  new Creation((AssemblerCreationState) arguments[1], recording, extras);
              DomainResultAssembler<?> assembler =
                  result.createResultAssembler((InitializerParent<?>) arguments[0], creation);
              return creation.watched.isEmpty()
                  ? assembler
                  : PartialCollectionReaders.marking(
                      assembler, creation.watched, extras.shortened());
            }));
  }

  private final class Creation implements AssemblerCreationState {
    private final AssemblerCreationState standard;
    private final boolean recording;

    private final Extras extras;
    private final List<CollectionInitializer<?>> watched = new ArrayList<>();

    Creation(AssemblerCreationState standard, boolean recording, Extras extras) {
      this.extras = extras;
      this.standard = standard;
      this.recording = recording;
    }

    @Override
    public <P extends FetchParent> Initializer<?> resolveInitializer(
        P node, InitializerParent<?> parent, InitializerProducer<P> producer) {
      if (recording && node instanceof EntityResultGraphNode entity) {
        entities.add(entity);
      }
      ModelPart part =
          node instanceof Fetch fetch ? fetch.getFetchedMapping() : node.getReferencedModePart();
      JoinedFetch joined = JoinedFetch.of(node);
      return standard.resolveInitializer(
          node,
          parent,
          (same, sameParent, unused) ->
              joined != null && isGuardedReference(part)
                  ? JoinedReference.create((EntityResultGraphNode) node, joined, sameParent, this)
                  : adapted(producer.createInitializer(same, sameParent, this), part));
    }

    @Override
    public Initializer<?> resolveInitializer(
        NavigablePath path, ModelPart part, Supplier<Initializer<?>> producer) {
      return standard.resolveInitializer(path, part, () -> adapted(producer.get(), part));
    }

    private Initializer<?> adapted(Initializer<?> initializer, ModelPart part) {
      if (initializer instanceof CollectionInitializer<?> collection
          && (extras.notesCollections()
              || extras.shortened().containsKey(collection.getNavigablePath()))) {
        watched.add(collection);
      }
      if (initializer instanceof CollectionInitializer<?> list
          && ResultReaders.readsList(list)
          && guard.guardsContentsOf(list.getInitializingCollectionDescriptor())) {
        needsOwnReaders |= recording;
        PartialCollectionReaders.skipStoredIndexes(list);
      }
      boolean any = part instanceof DiscriminatedAssociationModelPart;
      needsOwnReaders |= any && recording;
      if (!(any || isGuardedReference(part))
          || !(initializer instanceof EntityInitializer<?> reference)) {
        return initializer;
      }
      EntityInitializer<?> keeping = reference;
      if (ResultReaders.readsJoinedAny(reference)) {
        keeping = JoinedAny.keepingForbidden(reference);
      } else if (ResultReaders.selectsEagerly(reference)) {
        guard.selectedKeys().restoreIn(reference);
        keeping = tolerant(reference);
      } else if (ResultReaders.makesProxy(reference)
          && reference.getEntityDescriptor().isConcreteProxy()) {
        keeping = JoinedClass.keepingForbidden(reference);
      }
      return extras.checksManaged() ? ForbiddenManagedObjects.around(keeping) : keeping;
    }

    private boolean isGuardedReference(ModelPart part) {
      boolean guarded = guard.guardsTargetOf(part);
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
            return SessionAccess.of(row.getSession()).refusals().expecting(original::get);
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
