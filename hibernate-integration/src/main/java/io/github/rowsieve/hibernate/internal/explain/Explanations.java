package io.github.rowsieve.hibernate.internal.explain;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.AccessComparison;
import io.github.rowsieve.explain.QueryExplanation;
import io.github.rowsieve.explain.Requirement;
import io.github.rowsieve.explain.RowExplanation;
import io.github.rowsieve.explain.RowExplanation.Verdict;
import io.github.rowsieve.explain.RuleExplanation;
import io.github.rowsieve.explain.RuleTrial;
import io.github.rowsieve.explain.Truth;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.execution.DryRun;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.mask.MaskedRows;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.CompiledPolicy;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.policy.Rule;
import io.github.rowsieve.internal.text.Mistake;
import jakarta.persistence.StoredProcedureQuery;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.hibernate.exception.DataException;
import org.hibernate.exception.SQLGrammarException;
import org.hibernate.query.NativeQuery;
import org.hibernate.query.spi.SqmQuery;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.jspecify.annotations.Nullable;

/** Explains for a session's user, whether or not privilege lifts that user's rules just now. */
public final class Explanations {
  private final SessionAccess session;
  private final Guard guard;

  public Explanations(SessionAccess session) {
    this.session = session;
    this.guard = session.guard();
  }

  public RowExplanation row(Right right, Class<?> type, Object id, List<String> fields) {
    boolean callerSeesAll = session.authority().seesAll();
    Authority user = session.user();
    AccessQuestions questions = new AccessQuestions(session, user);
    EntityInfo entity = guard.onlyEntityOf(type);
    Object key = questions.key(entity, id);
    List<Need> needs = questions.needs(right, entity, fields);
    Outcome outcome = outcome(questions, user, right, needs, key, fields);
    boolean shown =
        callerSeesAll
            ? exists(entity, key)
            : outcome.verdict() == Verdict.ALLOWED
                && !questions.allowed(Right.READ, type, List.of(key), List.of()).isEmpty()
                // A rule's values and results could tell of a masked field.
                && guard.masks().inHierarchy(entity).stream()
                    .allMatch(
                        mask ->
                            new MaskedRows(session)
                                .hiding(guard.model().persister(entity), mask, List.of(key), user)
                                .isEmpty());
    Requirements requirements = new Requirements(session, user, shown ? key : null);
    List<Requirement> described = needs.stream().map(requirements::of).toList();
    return new RowExplanation(
        type,
        id,
        right,
        user.roles().stream().sorted().toList(),
        outcome.verdict(),
        outcome.reason(),
        described,
        requirements.storedValues());
  }

  private record Outcome(Verdict verdict, String reason) {}

  private Outcome outcome(
      AccessQuestions questions,
      Authority user,
      Right right,
      List<Need> needs,
      Object key,
      List<String> fields) {
    EntityInfo entity = needs.get(0).entity();
    try {
      for (Need need : needs) {
        if (!questions.grants(need)) {
          return new Outcome(Verdict.FORBIDDEN, session.refusals().whyNoGrant(need, user));
        }
      }
      if (!questions.allowed(right, entity.type(), List.of(key), fields).isEmpty()) {
        return new Outcome(
            Verdict.ALLOWED,
            guard.guards(guard.model().persister(entity))
                ? "Each right that it needs is granted on this row."
                : "No role names " + entity + ", so it is open to all.");
      } else if (!exists(entity, key)) {
        return new Outcome(Verdict.ABSENT, "There is no such row.");
      }
      for (Need need : needs) {
        if (guard
            .rows()
            .visible(
                session.session(),
                guard.model().persister(entity),
                List.of(key),
                session.test(user, need))
            .isEmpty()) {
          return new Outcome(
              Verdict.FORBIDDEN,
              need.isUnmasked()
                  ? "A mask hides " + String.join(", ", need.fields()) + " in this row."
                  : new Requirements(session, user, key).failsMandatory(need)
                      ? "A mandatory rule forbids "
                          + need.right()
                          + " on this row, whatever the roles allow."
                      : "No role's rules allow "
                          + need.right()
                          + (need.right() == Right.UPDATE && !fields.isEmpty()
                              ? " of " + String.join(", ", fields) + " in"
                              : " on")
                          + " this row.");
        }
      }
      return new Outcome(
          Verdict.FORBIDDEN,
          requireNonNullElse(
              new DeletionObstacles(session, user).obstacle(guard.model().persister(entity), key),
              "The row changed while it was being explained."));
    } catch (RuleException failure) {
      return new Outcome(Verdict.ERROR, String.valueOf(failure.getMessage()));
    }
  }

  private boolean exists(EntityInfo entity, Object key) {
    return RowJudge.of(session).exists(guard.model().persister(entity), key);
  }

  public QueryExplanation query(jakarta.persistence.Query query) {
    org.hibernate.query.Query<?> own =
        requireNonNull(query, "query") instanceof StoredProcedureQuery
            ? null
            : query.unwrap(org.hibernate.query.Query.class);
    if (own == null || own instanceof NativeQuery<?>) {
      throw new IllegalArgumentException(
          "RowSieve does not read native SQL or stored procedures, so it cannot explain them.");
    } else if (own.getSession() != session.session()) {
      throw new IllegalArgumentException("The query belongs to another session.");
    } else if (own instanceof SqmQuery<?> parsed
        && !(parsed.getSqmStatement() instanceof SqmSelectStatement<?>)) {
      throw new IllegalArgumentException(
          "RowSieve explains selects. For an update or a delete, explain one of its rows.");
    }
    session.authority();
    Authority user = session.user();
    DryRun dryRun = new DryRun(user, session.mode());
    dryRun.run(session, query::getResultList);
    Requirements requirements = new Requirements(session, user, null);
    return new QueryExplanation(
        dryRun.mode(),
        user.roles().stream().sorted().toList(),
        dryRun.needs().stream().map(requirements::of).toList(),
        List.copyOf(dryRun.sql()),
        dryRun.refusal());
  }

  public AccessComparison compare(
      Class<?> type, UserAccess first, UserAccess second, List<String> fields) {
    requirePrivilege("comparing two accesses");
    EntityInfo entity = guard.onlyEntityOf(type);
    Need whole = guard.model().wholeObject(entity);
    Need need =
        fields.isEmpty()
            ? whole
            : new Need(
                entity,
                Right.READ,
                fields.stream()
                    .flatMap(name -> AccessQuestions.fieldsNamed(name, whole).stream())
                    .collect(Collectors.toSet()));
    Authority one = guard.authority(requireNonNull(first, "first"));
    Authority other = guard.authority(requireNonNull(second, "second"));
    return new AccessComparison(type, readOnlyBy(one, other, need), readOnlyBy(other, one, need));
  }

  public RuleTrial tryRule(
      Class<?> type, String role, String text, UserAccess access, int maxRows) {
    requirePrivilege("trying a rule");
    if (maxRows < 1) {
      throw new IllegalArgumentException("maxRows must be at least 1.");
    }
    Authority user = guard.authority(requireNonNull(access, "access"));
    CompiledPolicy rules = guard.rules(user);
    Need need = guard.model().wholeObject(guard.onlyEntityOf(type));
    try {
      Rule draft = rules.policy().draft(need.entity(), requireNonNull(role, "role"), text);
      RuleExplanation explained = new Requirements(session, user, null).rule(need, draft);
      if (!explained.error().isEmpty()) {
        return new RuleTrial(explained, List.of());
      }
      CompiledFilter filter =
          rules.compileOnce(
              need,
              rules
                  .policy()
                  .linked(
                      need,
                      draft.resolve(session.parameters(user)),
                      user.roles(),
                      session.parameters(user)));
      RowQueries.Test test = new RowQueries.Test();
      if (filter != null) {
        test.add(filter, need, session.parameters(user));
      }
      return new RuleTrial(
          explained,
          List.copyOf(
              Savepoints.around(
                  session.session(),
                  () ->
                      guard
                          .rows()
                          .wholeTables()
                          .firstPassing(
                              session.session(),
                              guard.model().persister(need.entity()),
                              test,
                              maxRows))));
    } catch (Mistake mistake) {
      return failed(need, text, mistake.about(need.entity().name()).getMessage());
    } catch (RuleException failure) {
      return failed(need, text, failure.getMessage());
    } catch (DataException | SQLGrammarException failure) {
      return failed(
          need,
          text,
          "The database could not run this rule: " + failure.getSQLException().getMessage());
    }
  }

  private static RuleTrial failed(Need need, String text, @Nullable String error) {
    return new RuleTrial(
        new RuleExplanation(
            need.entity().name(),
            text,
            "",
            "",
            Map.of(),
            Truth.NOT_SHOWN,
            List.of(),
            String.valueOf(error)),
        List.of());
  }

  private void requirePrivilege(String what) {
    if (!session.authority().isPrivileged()) {
      throw session
          .refusals()
          .of(what + " tells of rows that the user may not read. Do it in a privileged block.");
    }
  }

  private List<Object> readOnlyBy(Authority reader, Authority other, Need need) {
    CompiledFilter unwanted = guard.filter(need, other);
    if (unwanted == null) {
      return List.of();
    }
    RowQueries.Test test = session.test(reader, need);
    test.add(unwanted, need, session.parameters(other));
    return List.copyOf(
        guard
            .rows()
            .wholeTables()
            .failingOnlyLast(session.session(), guard.model().persister(need.entity()), test));
  }
}
