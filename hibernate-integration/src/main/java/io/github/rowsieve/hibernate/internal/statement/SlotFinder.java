package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.model.History;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.model.Reaches;
import io.github.rowsieve.hibernate.internal.model.TableNames;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.seam.ResultReaders;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.ReferencedAliases;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.CollectionPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.spi.NavigablePath;
import org.hibernate.spi.TreatedNavigablePath;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.from.MutatingTableReferenceGroupWrapper;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.from.OneToManyTableGroup;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;
import org.jspecify.annotations.Nullable;

/** Finds each occurrence of a protected entity in a statement, with the fields that it uses. */
public final class SlotFinder {
  private final Guard guard;
  private final Model model;
  private final SlotPurposes purposes;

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
    this.purposes = new SlotPurposes(statement, writes, !results.isEmpty());
    this.blocks = blocks;

    this.usedFields = new UsedFields(model, text);
    results.forEach(
        result -> {
          selected.add(untreated(result.getNavigablePath()));
          selectedIds.addAll(purposes.selectionsOf(ResultReaders.idOf(result)));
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
        examineLink(joined, plural);
      }
      guard.tables().heldBy(plural.getCollectionDescriptor()).stream()
          .filter(reach -> !reach.steps().isEmpty())
          .forEach(reach -> examineHeld(block, joined, plural, reach));
    } else if (entityOf(joined) != null) {
      examineEntity(block, joined, requireNonNull(entityOf(joined)));
    }
  }

  /** The entity whose own tables a group reads. */
  public static @Nullable EntityMappingType entityOf(FromItem joined) {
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
    History history = guard.tables().histories().of(entity);
    if (history != null) {
      examineHistory(block, joined, history);
    }
    if (!guard.guards(entity.getRootEntityDescriptor())) {
      return;
    }
    NamedTableReference primary = (NamedTableReference) joined.group().getPrimaryTableReference();
    // With a discriminator column, a joined subclass may start from its root's table.
    if (Stream.of(
            entity.getEntityPersister().getTableName(),
            entity.getMappedTableDetails().getTableName(),
            entity.getRootEntityDescriptor().getMappedTableDetails().getTableName())
        .allMatch(
            table ->
                primary.getTableReference(joined.group().getNavigablePath(), table, false)
                    == null)) {
      return;
    }
    joined
        .tables()
        .forEach(table -> understood.add(UnfilteredTable.Known.of(table, joined.group(), model)));
    // The collection's own slots cover a many-to-many element and a key.
    if (guard.guards(entity)
        && !(natureOf(joined) != null
            && joined.parent() != null
            && joined.parent().group().getModelPart() instanceof PluralAttributeMapping)) {
      EntityPersister persister = entity.getEntityPersister();
      Need need = need(joined, model.entity(entity));
      List<String> key = Model.keyColumns(persister, primary);
      FilterSlot.Purpose purpose = purposes.of(block, joined);
      slots.add(
          new FilterSlot(
              block, joined, need, purpose, key, Reaches.fromFirstTable(persister, primary)));
      if (Mappings.keepsHistory(persister)) {
        slots.add(
            new FilterSlot(block, joined, need, purpose, key, Reaches.toCurrent(persister, key)));
      }
    }
  }

  /** A row of Envers' is as readable as the rows that it speaks of are now. */
  private void examineHistory(SelectBlock block, FromItem joined, History history) {
    List<String> tables = TableNames.tablesOfHierarchy(history.persister());
    joined.tables().forEach(table -> understood.add(UnfilteredTable.Known.of(table, tables)));
    List<String> key =
        Model.keyColumns(history.persister(), joined.group().getPrimaryTableReference());
    for (History.Subject subject : history.subjects()) {
      EntityInfo entity = model.entity(subject.entity());
      Set<String> fields = subject.fields();
      if (fields == null) {
        fields =
            isReadWhole(joined)
                ? model.wholeObject(entity).fields()
                : usedFields.of(entity, history, guard.tables().histories(), joined.aliases());
      }
      slots.add(
          new FilterSlot(
              block,
              joined,
              new Need(entity, Right.READ, fields),
              purposes.of(block, joined),
              key,
              History.reach(subject, key)));
    }
  }

  /** Null unless the group is the entity that a collection has as its element or its key. */
  private static CollectionPart.@Nullable Nature natureOf(FromItem joined) {
    return joined.group().getModelPart() instanceof CollectionPart part
            && part instanceof EntityValuedModelPart
        ? part.getNature()
        : null;
  }

  /**
   * A link table may be a table of its elements or its owner too, as with a many-to-one through a
   * join table.
   */
  private void examineLink(FromItem joined, PluralAttributeMapping plural) {
    NamedTableReference table = (NamedTableReference) joined.group().getPrimaryTableReference();
    Set<EntityInfo> others = guard.tables().rowsIn(table.getTableExpression());
    Stream.of(
            plural.findContainingEntityMapping(),
            guard.guardedElements(plural.getCollectionDescriptor()))
        .filter(entity -> entity != null && guard.guards(entity.getRootEntityDescriptor()))
        .forEach(
            entity -> others.removeAll(model.entity(entity.getRootEntityDescriptor()).family()));
    if (others.isEmpty()
        && (guard.guardsContentsOf(plural.getCollectionDescriptor())
            || guard.guards(plural.findContainingEntityMapping().getRootEntityDescriptor()))) {
      understood.add(UnfilteredTable.Known.of(table, joined.group(), model));
    }
  }

  /**
   * An entry with a forbidden element or key does not exist either, whether or not that one's table
   * is joined.
   */
  private void examineHeld(
      SelectBlock block, FromItem joined, PluralAttributeMapping plural, Reach reach) {
    EntityInfo entity = model.entity(reach.entity());
    FilterSlot.Purpose purpose = purposes.of(block, joined);
    boolean isKey = reach.role() == Reach.Role.KEY;
    CollectionPart held = isKey ? plural.getIndexDescriptor() : plural.getElementDescriptor();
    ModelPart columns =
        held instanceof EntityAssociationMapping reference
            ? reference.getForeignKeyDescriptor().getKeyPart()
            : held;
    Need need =
        reach.role() == Reach.Role.ANY_ELEMENT
                || (isKey && (joined.group().isFetched() || purpose == FilterSlot.Purpose.ELEMENT))
            ? model.wholeObject(entity)
            : block.from.stream()
                .filter(other -> other.parent() == joined && natureOf(other) == held.getNature())
                .findFirst()
                .map(own -> need(own, entity))
                .orElseGet(
                    () ->
                        new Need(
                            entity,
                            Right.READ,
                            usedFields.reads(columns, joined.aliases())
                                ? model.idFields(entity)
                                : Set.of()));
    slots.add(
        reach.role() == Reach.Role.ELEMENT
            ? new FilterSlot(
                block,
                joined,
                withOwningSide(need, plural),
                purpose,
                keysOf(joined, plural, columns),
                reach)
            : new FilterSlot(
                block,
                joined,
                need,
                purpose,
                keysOf(joined, plural, plural.getKeyDescriptor().getKeyPart()),
                reach));
  }

  /**
   * A part's columns if they are plain ones of a collection's first table, or else others that no
   * row lacks.
   */
  private static List<String> keysOf(
      FromItem joined, PluralAttributeMapping plural, ModelPart part) {
    if (plural.getCollectionDescriptor().isOneToMany()) {
      return Model.keyColumns(requireNonNull(entityOf(joined)));
    }
    List<Boolean> formulas = new ArrayList<>();
    part.forEachSelectable((index, column) -> formulas.add(column.isFormula()));
    return Model.columns(formulas.contains(true) ? plural.getKeyDescriptor().getKeyPart() : part);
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
        && purposes.of(block, joined) == FilterSlot.Purpose.QUERIED) {
      Need need = new Need(model.entity(owner), Right.READ, Set.of(Model.pathOf(plural)));
      slots.add(
          new FilterSlot(
              block,
              joined,
              need,
              FilterSlot.Purpose.QUERIED,
              keysOf(joined, plural, plural.getKeyDescriptor().getKeyPart()),
              Reaches.toOwner(plural)));
    }
  }

  private boolean isReadWhole(FromItem joined) {
    return selected.contains(pathOf(joined))
        || joined.group().isFetched()
        || selectedIds.stream().anyMatch(id -> ReferencedAliases.of(id).readsAny(joined.aliases()));
  }

  private Need need(FromItem joined, EntityInfo entity) {
    if (isReadWhole(joined)) {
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
}
