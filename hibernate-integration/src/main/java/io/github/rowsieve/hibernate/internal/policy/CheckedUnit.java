package io.github.rowsieve.hibernate.internal.policy;

import io.github.rowsieve.hibernate.internal.model.Admission;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.ProtectedTables;
import io.github.rowsieve.hibernate.internal.model.SharedTables;
import io.github.rowsieve.hibernate.internal.model.SqlInReads;
import io.github.rowsieve.hibernate.internal.model.SqlInWrites;
import io.github.rowsieve.hibernate.internal.model.UncheckedReads;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Declarations;
import io.github.rowsieve.internal.policy.Report;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.jboss.logging.Logger;

/** A persistence unit's mappings and policy, once they have passed the checks of start-up. */
record CheckedUnit(
    Model model,
    CompiledPolicy rules,
    RowQueries rows,
    ProtectedTables tables,
    SqlInReads sqlInReads,
    SqlInWrites sqlInWrites,
    Set<String> watchedNames) {
  private static final Logger LOG = Logger.getLogger("io.github.rowsieve");

  static CheckedUnit of(
      SessionFactoryImplementor factory,
      Declarations declared,
      Predicate<Class<?>> deniesUnlisted,
      Set<String> guardedNames) {
    Model model = new Model(factory);
    UncheckedReads unchecked = new UncheckedReads(declared.unchecked());
    CompiledPolicy rules =
        new CompiledPolicy(
            factory,
            model,
            declared,
            entity -> deniesUnlisted.test(entity.type()),
            null,
            (policy, report) -> {
              ProtectedTables checked = new ProtectedTables(model, policy);
              new SharedTables(factory, model, checked).report(report);
              new Admission(factory, model, checked, report).check();
              unchecked.check(model, report);
              checked.histories().report(report);
            });
    ProtectedTables tables = new ProtectedTables(model, rules.policy());
    Set<String> watched = new HashSet<>();
    for (EntityInfo entity : model.entities()) {
      EntityPersister persister = model.persister(entity);
      if (guardedNames.contains(persister.getRootEntityName())
          || !tables.cascadeNeeds(entity).isEmpty()
          || Model.collections(persister).stream().anyMatch(own -> !tables.heldBy(own).isEmpty())) {
        // A bulk statement on a superclass reaches this entity's rows too.
        for (EntityInfo level = entity; level != null; level = level.parent()) {
          watched.add(model.persister(level).getEntityName());
        }
      }
    }
    SqlInReads reads =
        new SqlInReads(
            factory,
            tables,
            unchecked,
            entity ->
                model.has(entity)
                    && rules.policy().movementsOf(model.wholeObject(model.entity(entity))) != null);
    Report lookAlikes = new Report();
    reads.reportLookAlikes(lookAlikes);
    lookAlikes.throwIfAny();
    reads.warnings().forEach(LOG::warn);
    return new CheckedUnit(
        model,
        rules,
        new RowQueries(factory, model),
        tables,
        reads,
        new SqlInWrites(factory, tables, unchecked),
        watched);
  }

  /** A replacement changes only the rules: which entities are protected is settled at start-up. */
  CheckedUnit with(CompiledPolicy next) {
    return new CheckedUnit(model, next, rows, tables, sqlInReads, sqlInWrites, watchedNames);
  }
}
