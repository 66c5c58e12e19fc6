package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.text.Problem;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.id.enhanced.SequenceStyleGenerator;
import org.hibernate.id.enhanced.TableGenerator;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;

/** Finds the mappings that would write a protected table with no check, because they are open. */
public final class SharedTables {
  private final SessionFactoryImplementor factory;
  private final Model model;
  private final ProtectedTables tables;

  public SharedTables(SessionFactoryImplementor factory, Model model, ProtectedTables tables) {
    this.factory = factory;
    this.model = model;
    this.tables = tables;
  }

  public void report(Report report) {
    factory.getMappingMetamodel().forEachEntityDescriptor(entity -> check(entity, report));
    factory
        .getMappingMetamodel()
        .forEachCollectionDescriptor(collection -> check(collection, report));
  }

  private boolean isOpen(EntityPersister entity) {
    return !model.has(entity)
        || !tables.guarded().contains(model.entity(entity.getRootEntityDescriptor()));
  }

  private void check(EntityPersister entity, Report report) {
    for (String table : isOpen(entity) ? TableNames.ownTables(entity) : List.<String>of()) {

      protectedIn(table)
          .filter(other -> !isReadOnly(entity, table))
          .ifPresent(
              other ->
                  report.add(
                      Admission.nameOf(entity),
                      new Problem(
                          "it is open, but its table "
                              + table
                              + " holds protected rows of "
                              + other,
                          "Protect it too, with an @Allow.")));
    }
    String counter =
        entity.getGenerator() instanceof TableGenerator own
            ? own.getTableName()
            : entity.getGenerator() instanceof SequenceStyleGenerator sequence
                    && !sequence.getDatabaseStructure().isPhysicalSequence()
                ? sequence.getDatabaseStructure().getPhysicalName().render()
                : null;
    if (counter != null) {
      protectedIn(counter)
          .ifPresent(
              other ->
                  report.add(
                      Admission.nameOf(entity),
                      new Problem(
                          "its id generator writes the table of the protected entity " + other,
                          "Give the generator a table of its own.")));
    }
  }

  private void check(CollectionPersister collection, Report report) {
    if (collection.isOneToMany() || collection.isInverse() || !collection.isMutable()) {
      return;
    }
    String name = Admission.nameOf(collection.getAttributeMapping());
    tables.rowsIn(collection.getTableName()).stream()
        .filter(other -> !isReadOnly(model.persister(other), collection.getTableName()))
        .findFirst()
        .ifPresent(
            other ->
                report.add(
                    name,
                    new Problem(
                        "this collection writes the table of the protected entity " + other,
                        "Map it as a one-to-many of " + other + ".")));
    if (isOpen(collection.getOwnerEntityPersister())) {
      tables.collectionOwnersIn(collection.getTableName()).stream()
          .findFirst()
          .ifPresent(
              other ->
                  report.add(
                      name,
                      new Problem(
                          "this collection of an open entity writes the table of a collection of the protected entity "
                              + other,
                          "Make one side mappedBy, or protect both.")));
    }
  }

  private Optional<EntityInfo> protectedIn(String table) {
    return Stream.concat(tables.rowsIn(table).stream(), tables.collectionOwnersIn(table).stream())
        .findFirst();
  }

  /** The inverse side of an association only reads its join table. */
  private static boolean isReadOnly(EntityPersister entity, String table) {
    return Stream.of(entity.getTableMappings())
        .anyMatch(own -> own.isInverse() && own.getTableName().equals(table));
  }
}
