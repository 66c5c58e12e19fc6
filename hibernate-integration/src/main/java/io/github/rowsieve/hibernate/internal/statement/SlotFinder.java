package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.seam.ResultReaders;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.ReferencedAliases;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.CollectionPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.spi.NavigablePath;
import org.hibernate.spi.TreatedNavigablePath;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.tree.SqlAstNode;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.from.MutatingTableReferenceGroupWrapper;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.from.OneToManyTableGroup;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.results.graph.DomainResultGraphNode;
import org.hibernate.sql.results.graph.basic.BasicResult;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;
import org.jspecify.annotations.Nullable;

/** Finds each occurrence of a protected entity in a statement, with the fields that it uses. */
public final class SlotFinder {
  private final Guard guard;
  private final Model model;
  private final Statement statement;
  private final boolean writes;
  private final List<SelectBlock> blocks;
  private final UsedFields usedFields;
  private final Set<NavigablePath> selected = new HashSet<>();
  private final List<Expression> selectedIds = new ArrayList<>();
  private final List<FilterSlot> slots = new ArrayList<>();
  private final List<UnfilteredTable.Known> understood = new ArrayList<>();

  public SlotFinder(
      Guard guard,
      Statement statement,
      List<SelectBlock> blocks,
      boolean writes,
      SqlText text,
      List<EntityResultGraphNode> results) {
    this.guard = guard;
    this.model = guard.model();
    this.statement = statement;
    this.blocks = blocks;
    this.writes = writes;
    this.usedFields = new UsedFields(model, text);
    results.forEach(
        result -> {
          selected.add(untreated(result.getNavigablePath()));
          selectedIds.addAll(selectionsOf(ResultReaders.idOf(result)));
        });
    blocks.forEach(block -> block.from.forEach(joined -> examine(block, joined)));
  }

  public List<FilterSlot> slots() {
    return slots;
  }

  /** The table references that the slots account for. */
  public List<UnfilteredTable.Known> understood() {
    return understood;
  }

  private void examine(SelectBlock block, FromItem joined) {
    TableGroup group = joined.group();
    if (!(group.getPrimaryTableReference() instanceof NamedTableReference)
        || group instanceof MutatingTableReferenceGroupWrapper) {
      return;
    }
    // The bulk checks cover a target, and its statement has no WHERE that could take a filter.
    if (block.isTarget
        && joined.type() != SqlAstJoinType.INNER
        && joined.type() != SqlAstJoinType.LEFT) {
      return;
    }
    if (group.getModelPart() instanceof PluralAttributeMapping plural) {
      examineOwner(block, joined, plural);
      if (plural.getCollectionDescriptor().isOneToMany()) {
        examineEntity(block, joined, requireNonNull(entityOf(joined)));
      } else {
        examineLink(block, joined, plural);
      }
    } else if (entityOf(joined) != null) {
      examineEntity(block, joined, requireNonNull(entityOf(joined)));
    }
  }

  /** The entity whose own tables a group reads. */
  private static @Nullable EntityMappingType entityOf(FromItem joined) {
    ModelPart part = joined.group().getModelPart();
    if (part instanceof PluralAttributeMapping plural) {
      part = plural.getCollectionDescriptor().isOneToMany() ? plural.getElementDescriptor() : null;
    }
    return part instanceof EntityValuedModelPart entity
            && joined.group().getPrimaryTableReference() instanceof NamedTableReference
        ? entity.getEntityMappingType()
        : null;
  }

  private void examineEntity(SelectBlock block, FromItem joined, EntityMappingType entity) {
    if (!guard.guards(entity.getRootEntityDescriptor())) {
      return;
    }
    NamedTableReference primary = (NamedTableReference) joined.group().getPrimaryTableReference();
    if (primary.getTableReference(
                joined.group().getNavigablePath(),
                entity.getEntityPersister().getTableName(),
                false)
            == null
        && primary.getTableReference(
                joined.group().getNavigablePath(),
                entity.getMappedTableDetails().getTableName(),
                false)
            == null) {
      return;
    }
    joined
        .tables()
        .forEach(table -> understood.add(UnfilteredTable.Known.of(table, joined.group(), model)));
    // The link table's slot covers a many-to-many element.
    if (guard.guards(entity)
        && !(isElement(joined)
            && joined.parent() != null
            && joined.parent().group().getModelPart() instanceof PluralAttributeMapping)) {
      slots.add(
          new FilterSlot(
              block,
              joined,
              need(joined, model.entity(entity)),
              purpose(block, joined),
              Model.keyColumns(entity),
              null));
    }
  }

  private static boolean isElement(FromItem joined) {
    return joined.group().getModelPart() instanceof CollectionPart part
        && part instanceof EntityValuedModelPart
        && part.getNature() == CollectionPart.Nature.ELEMENT;
  }

  /** A link to a forbidden row does not exist either, whether or not the row's table is joined. */
  private void examineLink(SelectBlock block, FromItem joined, PluralAttributeMapping plural) {
    NamedTableReference table = (NamedTableReference) joined.group().getPrimaryTableReference();
    EntityPersister elements = guard.guardedElements(plural.getCollectionDescriptor());
    if ((elements != null
            || guard.guards(plural.findContainingEntityMapping().getRootEntityDescriptor()))
        && guard.tables().rowsIn(table.getTableExpression()).isEmpty()) {
      understood.add(UnfilteredTable.Known.of(table, joined.group(), model));
    }
    if (elements == null) {
      return;
    }
    EntityInfo entity = model.entity(elements);
    ForeignKeyDescriptor key =
        ((EntityAssociationMapping) plural.getElementDescriptor()).getForeignKeyDescriptor();
    Need need =
        block.from.stream()
            .filter(other -> other.parent() == joined && isElement(other))
            .findFirst()
            .map(element -> need(element, entity))
            .orElseGet(
                () ->
                    new Need(
                        entity,
                        Right.READ,
                        usedFields.reads(key.getKeyPart(), joined.aliases())
                            ? model.idFields(entity)
                            : Set.of()));
    slots.add(
        reaching(
            block, joined, withOwningSide(need, plural), purpose(block, joined), key, elements));
  }

  /** Links that are read from their mappedBy side are a field of the element. */
  private Need withOwningSide(Need need, PluralAttributeMapping plural) {
    String mappedBy = plural.getCollectionDescriptor().getMappedByProperty();
    Set<String> fields = new TreeSet<>(need.fields());
    return mappedBy != null
            && model.wholeObject(need.entity()).fields().contains(mappedBy)
            && fields.add(mappedBy)
        ? new Need(need.entity(), need.right(), fields)
        : need;
  }

  /** A collection is a field of its owner, even where Hibernate has left the owner's table out. */
  private void examineOwner(SelectBlock block, FromItem joined, PluralAttributeMapping plural) {
    EntityMappingType owner = plural.findContainingEntityMapping();
    boolean ownerIsRead =
        blocks.stream()
            .flatMap(other -> other.from.stream())
            .anyMatch(other -> entityOf(other) != null && isAttributeOf(joined, other));
    if (guard.guards(owner)
        && !ownerIsRead
        && purpose(block, joined) == FilterSlot.Purpose.QUERIED) {
      Need need = new Need(model.entity(owner), Right.READ, Set.of(Model.pathOf(plural)));
      slots.add(
          reaching(
              block,
              joined,
              need,
              FilterSlot.Purpose.QUERIED,
              plural.getKeyDescriptor(),
              owner.getEntityPersister()));
    }
  }

  private static FilterSlot reaching(
      SelectBlock block,
      FromItem joined,
      Need need,
      FilterSlot.Purpose purpose,
      ForeignKeyDescriptor key,
      EntityPersister entity) {
    List<String> target =
        key.getTargetPart().isEntityIdentifierMapping()
            ? Model.keyColumns(entity)
            : Model.columns(key.getTargetPart());
    return new FilterSlot(
        block,
        joined,
        need,
        purpose,
        Model.columns(key.getKeyPart()),
        new FilterSlot.Reach(
            entity.getTableName(), target, key.getTargetPart().isEntityIdentifierMapping()));
  }

  private Need need(FromItem joined, EntityInfo entity) {
    if (selected.contains(pathOf(joined))
        || joined.group().isFetched()
        || selectedIds.stream()
            .anyMatch(id -> ReferencedAliases.of(id).readsAny(joined.aliases()))) {
      return model.wholeObject(entity);
    }
    Set<String> fields = usedFields.of(entity, joined.aliases());
    // Collections and inverse references have no column in the owner's table.
    blocks.stream()
        .flatMap(block -> block.from.stream())
        .filter(other -> isAttributeOf(other, joined))
        .map(other -> Model.pathOf(other.group().getModelPart()))
        .filter(model.wholeObject(entity).fields()::contains)
        .forEach(fields::add);
    return new Need(entity, Right.READ, fields);
  }

  /** The selected expressions that a result is built from, in every branch of a set operation. */
  private List<Expression> selectionsOf(@Nullable DomainResultGraphNode result) {
    List<Expression> expressions = new ArrayList<>();
    if (result != null && statement instanceof SelectStatement select) {
      BitSet positions = new BitSet();
      result.collectValueIndexesToCache(positions);
      select
          .getQueryPart()
          .visitQuerySpecs(
              query ->
                  query.getSelectClause().getSqlSelections().stream()
                      .filter(
                          selection ->
                              selection.getValuesArrayPosition() >= 0
                                  && positions.get(selection.getValuesArrayPosition()))
                      .forEach(selection -> expressions.add(selection.getExpression())));
    }
    return expressions;
  }

  private static boolean isAttributeOf(FromItem attribute, FromItem owner) {
    if (!(attribute.group().getModelPart() instanceof AttributeMapping mapping)
        || mapping.findContainingEntityMapping() == null) {
      return false;
    }
    NavigablePath path = attribute.group().getNavigablePath();
    for (long steps = Model.pathOf(mapping).chars().filter(c -> c == '.').count();
        steps >= 0 && path != null;
        steps--) {
      path = untreated(path).getParent();
    }
    return path != null && untreated(path).equals(pathOf(owner));
  }

  private static NavigablePath pathOf(FromItem joined) {
    TableGroup group = joined.group();
    return untreated(
        (group instanceof OneToManyTableGroup collection
                ? collection.getElementTableGroup()
                : group)
            .getNavigablePath());
  }

  private static NavigablePath untreated(NavigablePath path) {
    return path instanceof TreatedNavigablePath && path.getRealParent() != null
        ? untreated(path.getRealParent())
        : path;
  }

  private FilterSlot.Purpose purpose(SelectBlock block, FromItem joined) {
    if (statement instanceof QueryStatement query) {
      boolean added =
          joined.join() != null
              && (joined.group().isFetched() || tellsProxyClass(joined))
              && !query.isWritten(joined.group().getNavigablePath());
      return added && !decidesResult(query, block, joined)
          ? FilterSlot.Purpose.FETCHED
          : FilterSlot.Purpose.QUERIED;
    } else if (writes) {
      return FilterSlot.Purpose.QUERIED;
    } else if (block.outer != null || selected.isEmpty()) {
      return FilterSlot.Purpose.LOADED;
    } else if (joined.join() != null) {
      return FilterSlot.Purpose.FETCHED;
    }
    return joined.group().getModelPart() instanceof PluralAttributeMapping
        ? FilterSlot.Purpose.ELEMENT
        : FilterSlot.Purpose.LOADED;
  }

  /** A lazy reference to a {@code @ConcreteProxy} entity is joined to learn its class. */
  private static boolean tellsProxyClass(FromItem joined) {
    EntityMappingType target = Mappings.toOneTarget(joined.group().getModelPart());
    return joined.type() == SqlAstJoinType.LEFT && target != null && target.isConcreteProxy();
  }

  /** A path in the query may reuse the join that an entity graph has added. */
  private boolean decidesResult(QueryStatement query, SelectBlock block, FromItem joined) {
    List<SqlAstNode> clauses = new ArrayList<>(block.query.getGroupByClauseExpressions());
    query.getDomainResultDescriptors().stream()
        .filter(BasicResult.class::isInstance)
        .forEach(scalar -> clauses.addAll(selectionsOf(scalar)));
    clauses.addAll(SqlTrees.conjuncts(block.query.getHavingClauseRestrictions()));
    clauses.addAll(SqlTrees.conjuncts(block.query.getWhereClauseRestrictions()));
    if (Mappings.isToOne(joined.group().getModelPart()) && block.query.hasSortSpecifications()) {
      clauses.addAll(block.query.getSortSpecifications());
    }
    return clauses.stream()
        .anyMatch(clause -> ReferencedAliases.of(clause).readsAny(joined.aliases()));
  }
}
