package io.github.rowsieve.hibernate.internal.judge;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.policy.UpdateGrant;
import io.github.rowsieve.internal.resolve.Parameters;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * What a stored row has shown before an update, for a user with read-only fields or a rule for the
 * changed row.
 *
 * @param type the row's own class
 * @param passed those of the grants' restrictions on the stored row that it meets
 * @param values of the read-only fields, but for collections, and of those that OLD reads
 */
public record RowBeforeUpdate(
    EntityPersister type,
    List<UpdateGrant> grants,
    Set<Restriction> passed,
    Map<String, @Nullable Object> values) {
  /** Asks about locked rows, each under its own class. An absent row is left out. */
  public static Map<EntityKey, RowBeforeUpdate> read(
      SessionAccess session, EntityPersister entity, List<Object> ids, Authority judge) {
    Model model = session.guard().model();
    List<EntityInfo> family = new ArrayList<>(model.entity(entity).family());
    // A subclass comes after its superclass there, and must take its rows first.
    Collections.reverse(family);
    Map<EntityKey, RowBeforeUpdate> rows = new HashMap<>();
    List<Object> rest = ids;
    for (EntityInfo member : family) {
      EntityPersister type = model.persister(member);
      List<Object> own =
          family.size() == 1
              ? rest
              : session
                  .rows()
                  .passing(
                      session.session(), type, rest, new RowQueries.Test(), RowQueries.Rows.STORED);
      if (!own.isEmpty()) {
        readOfClass(session, type, own, judge, rows);
        rest = Ids.without(entity, rest, own);
      }
    }
    return rows;
  }

  private static void readOfClass(
      SessionAccess session,
      EntityPersister type,
      List<Object> ids,
      Authority judge,
      Map<EntityKey, RowBeforeUpdate> rows) {
    EntityInfo entity = session.guard().model().entity(type);
    CheckedPolicy policy = session.guard().rules(judge).policy();
    List<UpdateGrant> grants =
        policy.protects(entity)
            ? policy.updateGrants(entity, judge.roles(), session.parameters(judge))
            : List.of(new UpdateGrant(Restriction.NONE, Map.of(), Restriction.NONE, false));
    ids.forEach(
        id ->
            rows.put(
                new EntityKey(id, type),
                new RowBeforeUpdate(type, grants, new HashSet<>(), new HashMap<>())));
    Function<Object, RowBeforeUpdate> row = id -> requireNonNull(rows.get(new EntityKey(id, type)));
    grants.stream()
        .flatMap(
            grant -> Stream.concat(Stream.of(grant.stored()), grant.unlocked().values().stream()))
        .distinct()
        .filter(restriction -> !restriction.equals(Restriction.TOTAL))
        .forEach(
            restriction -> {
              RowQueries.Test test =
                  test(session, entity, restriction, judge, session.parameters(judge));
              (test.passesAll()
                      ? ids
                      : session
                          .rows()
                          .passing(session.session(), type, ids, test, RowQueries.Rows.STORED))
                  .forEach(id -> row.apply(id).passed.add(restriction));
            });
    grants.stream()
        .flatMap(
            grant ->
                Stream.concat(
                    grant.unlocked().keySet().stream(), Restriction.oldFields(grant.written())))
        .distinct()
        .filter(field -> !(type.findByPath(field) instanceof PluralAttributeMapping))
        .forEach(
            field -> {
              List<@Nullable Object> stored =
                  session.rows().values(session.session(), type, field, ids);
              IntStream.range(0, ids.size())
                  .forEach(i -> row.apply(ids.get(i)).values.put(field, stored.get(i)));
            });
  }

  private static RowQueries.Test test(
      SessionAccess session,
      EntityInfo entity,
      Restriction restriction,
      Authority judge,
      Parameters parameters) {
    Need need = Need.of(entity, Right.UPDATE);
    CompiledFilter filter = session.guard().rules(judge).compile(need, restriction);
    RowQueries.Test test = new RowQueries.Test();
    if (filter != null) {
      test.add(filter, need, parameters);
    }
    return test;
  }

  /** The fields that some role may not always change. */
  public Set<String> readOnlyFields() {
    return grants.stream()
        .flatMap(grant -> grant.unlocked().keySet().stream())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /**
   * What the changed row must meet, and the stored values that this reads. Rows with equal ones
   * share a query.
   */
  public record Demand(
      EntityPersister type, Restriction restriction, Map<String, @Nullable Object> old) {
    /** With the mandatory rules. */
    public RowQueries.Test test(SessionAccess session, Authority judge) {
      EntityInfo entity = session.guard().model().entity(type);
      Parameters own = session.parameters(judge);
      Restriction mandatory =
          session
              .guard()
              .rules(judge)
              .policy()
              .mandatoryRestriction(Need.of(entity, Right.UPDATE), judge.roles(), own);
      return RowBeforeUpdate.test(
          session,
          entity,
          Restriction.all(Stream.of(mandatory, restriction)),
          judge,
          name -> old.containsKey(name) ? old.get(name) : own.get(name));
    }
  }

  /**
   * Takes the read-only fields that have changed. Null if no role allows that, whatever the row has
   * become.
   */
  public @Nullable Demand demandAfter(Set<String> changed) {
    List<UpdateGrant> counting =
        grants.stream()
            .filter(
                grant ->
                    changed.stream()
                        .allMatch(
                            field ->
                                !grant.unlocked().containsKey(field)
                                    || passed.contains(grant.unlocked().get(field))))
            .toList();
    boolean plainPassed =
        counting.stream().anyMatch(grant -> !grant.paired() && passed.contains(grant.stored()));
    List<Restriction> ways =
        counting.stream()
            .filter(grant -> grant.paired() ? passed.contains(grant.stored()) : plainPassed)
            .map(UpdateGrant::written)
            .toList();
    if (ways.isEmpty()) {
      return null;
    }
    Restriction written = Restriction.any(ways.stream());
    Map<String, @Nullable Object> old = new HashMap<>();
    Restriction.oldFields(written)
        .forEach(field -> old.put(Parameters.ofOld(field), values.get(field)));
    return new Demand(type, written, old);
  }
}
