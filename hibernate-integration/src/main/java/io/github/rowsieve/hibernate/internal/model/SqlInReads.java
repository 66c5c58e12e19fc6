package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.sql.SqlFragment;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.sql.TableUse;
import io.github.rowsieve.hibernate.internal.sql.UnreadableSql;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.text.Problem;
import java.lang.reflect.AnnotatedElement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hibernate.annotations.SQLJoinTableRestriction;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.dialect.Dialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.sql.Template;
import org.jspecify.annotations.Nullable;

/** The pieces of the mappings' own SQL that read protected tables when a row is read. */
public final class SqlInReads {
  private static final Pattern READS = Pattern.compile("(?i)\\b(from|table)\\b");

  private final Dialect dialect;
  private final ProtectedTables tables;
  private final List<Piece> pieces = new ArrayList<>();
  private final Map<String, Set<EntityInfo>> readByMapping = new HashMap<>();
  private final Map<String, List<AttributeMapping>> formulas = new HashMap<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  /**
   * What the guard does about the protected tables in a piece, from the most lenient to the least.
   */
  public enum Handling {
    UNCHECKED,
    /** It sees only the readable rows. */
    FILTERED,
    /**
     * A result without the forbidden rows could be saved, or could widen the mapping's own limits.
     * So there must be none.
     */
    EXACT,
    /** No filter can be put there. */
    REFUSED
  }

  /** A formula, a subselect, a column's read expression or a restriction. */
  public record Piece(String name, SqlFragment sql, Handling handling) {}

  public SqlInReads(
      SessionFactoryImplementor factory,
      ProtectedTables tables,
      UncheckedReads unchecked,
      Predicate<EntityPersister> isTotals) {
    this.dialect = factory.getJdbcServices().getDialect();
    this.tables = tables;
    if (tables.guarded().isEmpty()) {
      return;
    }
    List<EntityPersister> entities = new ArrayList<>();
    factory.getMappingMetamodel().forEachEntityDescriptor(entities::add);
    for (EntityPersister entity : entities) {
      String name = Admission.nameOf(entity);
      if (!isTotals.test(entity)) {
        TableNames.ownTables(entity).stream()
            .filter(
                table ->
                    table.startsWith("(")
                        && !(entity instanceof UnionSubclassEntityPersister
                            && entity.hasSubclasses()))
            .forEach(
                table ->
                    add(
                        name,
                        table,
                        entity.getRootEntityName(),
                        unchecked.include(entity)
                            ? Handling.UNCHECKED
                            : isSavedReferenceTo(entity, entities)
                                ? Handling.EXACT
                                : Handling.FILTERED));
      }
      readConditions(
          name,
          entity.getMappedClass(),
          entity.getRootEntityName(),
          unchecked.include(entity),
          factory);
      Model.leaves(entity)
          .forEach(attribute -> read(entity, attribute, unchecked.include(entity, attribute)));
    }
    entities.forEach(this::noteWhatItHolds);
  }

  /**
   * Which objects a collection or an optional reference holds, and in which order, may depend on
   * their own SQL.
   */
  private void noteWhatItHolds(EntityPersister owner) {
    Model.leaves(owner)
        .forEach(
            attribute -> {
              if (attribute instanceof PluralAttributeMapping plural
                  && plural.getElementDescriptor() instanceof EntityValuedModelPart element
                  && (isSubselect(element)
                      || plural.getCollectionDescriptor().hasOrdering()
                      || plural.getCollectionDescriptor().hasManyToManyOrdering())) {
                note(plural.getCollectionDescriptor().getRole(), readBy(element));
              } else if (attribute instanceof EntityAssociationMapping toOne
                  && attribute instanceof EntityValuedModelPart target
                  && isSubselect(target)
                  && (Mappings.hasNotFoundAction(toOne)
                      || toOne.getSideNature() == ForeignKeyDescriptor.Nature.TARGET)) {
                note(owner.getRootEntityName(), readBy(target));
              }
            });
  }

  private static boolean isSubselect(EntityValuedModelPart part) {
    return part.getEntityMappingType().getEntityPersister().getTableName().startsWith("(");
  }

  private Set<EntityInfo> readBy(EntityValuedModelPart part) {
    return Set.copyOf(
        readBy(part.getEntityMappingType().getRootEntityDescriptor().getEntityName()));
  }

  private void read(EntityPersister entity, AttributeMapping attribute, boolean unchecked) {
    String name = Admission.nameOf(attribute);
    String mapping =
        attribute instanceof PluralAttributeMapping plural
            ? plural.getCollectionDescriptor().getRole()
            : entity.getRootEntityName();
    List<SelectableMapping> columns = new ArrayList<>();
    if (attribute instanceof PluralAttributeMapping plural) {
      Stream.of(
              plural.getKeyDescriptor().getKeyPart(),
              plural.getIndexDescriptor(),
              plural.getCollectionDescriptor().isOneToMany() ? null : plural.getElementDescriptor())
          .filter(Objects::nonNull)
          .forEach(part -> part.forEachSelectable((index, column) -> columns.add(column)));
      if (!plural.getCollectionDescriptor().isOneToMany()
          && plural.getCollectionDescriptor().getTableName().startsWith("(")) {
        add(
            name,
            plural.getCollectionDescriptor().getTableName(),
            mapping,
            unchecked ? Handling.UNCHECKED : Handling.EXACT);
      }
    } else {
      attribute.forEachSelectable((index, column) -> columns.add(column));
    }
    boolean computed =
        !(attribute instanceof PluralAttributeMapping)
            && columns.stream().allMatch(SelectableMapping::isFormula);
    Handling handling =
        unchecked ? Handling.UNCHECKED : computed ? Handling.FILTERED : Handling.EXACT;
    boolean reads = false;
    for (SelectableMapping column : columns) {
      reads |=
          add(
              name,
              column.isFormula()
                  ? column.getSelectionExpression()
                  : column.getCustomReadExpression(),
              mapping,
              handling);
    }
    if (reads && handling == Handling.FILTERED) {
      formulas.computeIfAbsent(entity.getEntityName(), unused -> new ArrayList<>()).add(attribute);
    }
    readConditions(
        name,
        UncheckedReads.memberOf(attribute),
        attribute instanceof PluralAttributeMapping ? mapping : null,
        unchecked,
        entity.getFactory());
  }

  /** Only annotations tell these. Those of an XML mapping are in no piece. */
  private void readConditions(
      String name,
      @Nullable AnnotatedElement holder,
      @Nullable String role,
      boolean unchecked,
      SessionFactoryImplementor factory) {
    if (holder != null) {
      Stream.of(
              Stream.of(holder.getAnnotationsByType(SQLRestriction.class))
                  .map(SQLRestriction::value),
              Stream.of(holder.getAnnotationsByType(SQLJoinTableRestriction.class))
                  .map(SQLJoinTableRestriction::value),
              Stream.of(holder.getAnnotationsByType(org.hibernate.annotations.Filter.class))
                  .filter(filter -> factory.getDefinedFilterNames().contains(filter.name()))
                  .map(
                      filter ->
                          filter.condition().isBlank()
                              ? factory
                                  .getFilterDefinition(filter.name())
                                  .getDefaultFilterCondition()
                              : filter.condition()))
          .flatMap(conditions -> conditions)
          .filter(Objects::nonNull)
          .forEach(
              sql ->
                  add(
                      name,
                      sql.replaceAll("(?<![:\\w]):\\w+", "?"),
                      role,
                      unchecked ? Handling.UNCHECKED : Handling.EXACT));
    }
  }

  /**
   * Whether a row that has been filtered out of a subselect would be saved as a null or a missing
   * element.
   */
  private static boolean isSavedReferenceTo(
      EntityPersister target, List<EntityPersister> entities) {
    return entities.stream()
        .flatMap(entity -> MappingParts.of(entity).stream())
        .anyMatch(
            part ->
                part instanceof PluralAttributeMapping plural
                    ? !plural.getCollectionDescriptor().isInverse()
                        && !plural.getCollectionDescriptor().isOneToMany()
                        && Stream.of(plural.getElementDescriptor(), plural.getIndexDescriptor())
                            .anyMatch(held -> leadsTo(held, target))
                    : part instanceof AttributeMapping
                        && part instanceof EntityAssociationMapping toOne
                        && leadsTo(part, target)
                        && toOne.getSideNature() == ForeignKeyDescriptor.Nature.KEY
                        && toOne
                            .getForeignKeyDescriptor()
                            .getKeyPart()
                            .getSelectable(0)
                            .isUpdateable());
  }

  private static boolean leadsTo(@Nullable ModelPart part, EntityPersister target) {
    return part instanceof EntityValuedModelPart reference
        && reference.getEntityMappingType().getRootEntityDescriptor()
            == target.getRootEntityDescriptor();
  }

  /** Returns whether the SQL reads a protected table. */
  private boolean add(
      String name, @Nullable String sql, @Nullable String mapping, Handling handling) {
    if (sql == null || !READS.matcher(sql).find()) {
      return false;
    }
    SqlText text;
    try {
      text =
          new SqlText(
              sql.replace(Template.TEMPLATE, "t").replaceAll("\\{(alias)}|\\{h-\\w+}", "$1"),
              dialect);
    } catch (UnreadableSql unreadable) {
      warnings.add(
          name
              + " has SQL with "
              + unreadable.getMessage()
              + ". Reading it is refused for users whom any rule restricts, so write it another way.");
      note(mapping, tables.guarded());
      return false;
    }
    List<TableUse> read =
        text.tables().stream().filter(table -> !tables.exposedBy(table.name()).isEmpty()).toList();
    if (read.isEmpty()) {
      return false;
    }
    pieces.add(new Piece(name, new SqlFragment(text), handling));
    if (handling != Handling.UNCHECKED) {
      for (TableUse table : read) {
        note(mapping, tables.exposedBy(table.name()));
        boolean replaceable = tables.canFilter(text, table);
        if (!replaceable || handling == Handling.EXACT) {
          warnings.add(
              name
                  + " has SQL that reads the protected table "
                  + table.name()
                  + ", and RowSieve cannot filter it there. It is refused for users "
                  + (replaceable
                      ? "from whom a rule hides any row of that table"
                      : "whom a rule restricts on that table")
                  + ". "
                  + remedy(name));
        }
      }
    }
    return true;
  }

  public static String remedy(String name) {
    return "To let it read every row, put @ReadsUnchecked on "
        + name
        + ", or call readsUnchecked on the Policy.Builder.";
  }

  private void note(@Nullable String mapping, Set<EntityInfo> read) {
    if (mapping != null && !read.isEmpty()) {
      readByMapping.computeIfAbsent(mapping, unused -> new LinkedHashSet<>()).addAll(read);
    }
  }

  /** A statement shows only the text of a piece, so one that reads unchecked must hold no other. */
  public void reportLookAlikes(Report report) {
    pieces.stream()
        .filter(piece -> piece.handling() == Handling.UNCHECKED)
        .forEach(
            unchecked ->
                pieces.stream()
                    .filter(
                        other ->
                            other.handling() != Handling.UNCHECKED
                                && other.sql().isWithin(unchecked.sql()))
                    .map(Piece::name)
                    .distinct()
                    .forEach(
                        other ->
                            report.add(
                                unchecked.name(),
                                new Problem(
                                    "it reads unchecked, but its SQL holds that of "
                                        + other
                                        + ", which does not",
                                    "RowSieve tells them apart by their text. Give a table another alias in one of them."))));
  }

  public List<Piece> pieces() {
    return pieces;
  }

  /**
   * The protected entities on which what a mapping loads depends. Takes a root entity's name or a
   * collection's role.
   */
  public Set<EntityInfo> readBy(String mapping) {
    return readByMapping.getOrDefault(mapping, Set.of());
  }

  /** The attributes of an entity whose values differ from user to user. */
  public List<AttributeMapping> filteredFormulas(EntityPersister entity) {
    return formulas.getOrDefault(entity.getEntityName(), List.of());
  }

  /** About the pieces that some users will be refused. */
  public Set<String> warnings() {
    return warnings;
  }
}
