package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.BoundedCache;
import io.github.rowsieve.internal.policy.KeySets;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.text.Mistake;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Compiles restrictions to filters. Each rule is translated once for an entity; a new set of roles
 * or fields only joins the pieces.
 */
public final class FilterCompiler {
  private static final Logger LOG = Logger.getLogger("io.github.rowsieve");
  private static final int MAX_PIECES = 16_384;
  private static final int MAX_FILTERS = 4096;

  private final Model model;
  private final RuleTranslator translator;
  private final BoundedCache<Key, SqlCondition> pieces = new BoundedCache<>(MAX_PIECES);
  private final BoundedCache<Key, CompiledFilter> filters = new BoundedCache<>(MAX_FILTERS);
  private final boolean prefersKeySets;

  private record Key(EntityInfo entity, Restriction restriction) {}

  public FilterCompiler(SessionFactoryImplementor factory, Model model) {
    this.model = model;
    // MariaDB runs an IN over a union once for each row.
    Dialect dialect = factory.getJdbcServices().getDialect();
    this.prefersKeySets = dialect instanceof PostgreSQLDialect || dialect instanceof H2Dialect;
    this.translator = new RuleTranslator(factory, model);
  }

  /**
   * Returns the filter for a restriction that has no conditional rule left, or null if it is none.
   *
   * @throws Mistake if Hibernate cannot translate a rule
   */
  public @Nullable CompiledFilter compile(EntityInfo entity, Restriction restriction) {
    if (restriction.equals(Restriction.NONE)) {
      return null;
    }
    return filters.get(
        new Key(entity, restriction),
        key -> {
          SqlCondition fragment = fragment(entity, restriction, this::keptPiece);
          LOG.tracef("Compiled a filter on %s: %s", entity, fragment.text(i -> "?"));
          Set<String> tables = new HashSet<>(fragment.tables());
          // The judged row's own tables count only where a rule reads other rows of them.
          entity
              .family()
              .forEach(
                  member -> tables.removeAll(List.of(model.persister(member).getPropertySpaces())));
          Restriction.reads(restriction)
              .distinct()
              .forEach(
                  read ->
                      read.family()
                          .forEach(
                              member ->
                                  tables.addAll(
                                      List.of(model.persister(member).getPropertySpaces()))));
          return filter(
              restriction, fragment, Set.copyOf(tables), () -> keySetForm(entity, restriction));
        });
  }

  /** For a restriction that serves one question, and that no cache should keep. */
  public @Nullable CompiledFilter compileOnce(EntityInfo entity, Restriction restriction) {
    if (restriction.equals(Restriction.NONE)) {
      return null;
    }
    SqlCondition fragment = fragment(entity, restriction, this::piece);
    return filter(restriction, fragment, fragment.tables(), () -> null);
  }

  private CompiledFilter filter(
      Restriction restriction,
      SqlCondition fragment,
      Set<String> ruleTables,
      Supplier<@Nullable SqlCondition> keySetForm) {
    return new CompiledFilter(
        restriction,
        fragment,
        ruleTables,
        Set.copyOf(model.cascades().withSources(ruleTables)),
        keySetForm);
  }

  private @Nullable SqlCondition keySetForm(EntityInfo entity, Restriction restriction) {
    Restriction merged = prefersKeySets ? KeySets.merge(restriction) : restriction;
    try {
      return merged.equals(restriction) ? null : fragment(entity, merged, this::keptPiece);
    } catch (Mistake unlikeColumns) {
      // HQL unites only columns of one type. The usual form says the same.
      return null;
    }
  }

  private SqlCondition fragment(
      EntityInfo entity, Restriction restriction, Function<Key, SqlCondition> leaves) {
    if (restriction instanceof Restriction.Lacking) {
      return fragment(entity, Restriction.TOTAL, leaves);
    } else if (restriction instanceof Restriction.Merged merged) {
      return translator.rule(new Restriction.Checked(merged.rule()), entity);
    } else if (restriction instanceof Restriction.Junction junction) {
      return junction.operands().isEmpty()
          ? SqlCondition.of("1=0")
          : SqlCondition.join(
              junction.operands().stream()
                  .map(operand -> fragment(entity, operand, leaves))
                  .toList(),
              junction.isAnd() ? " and " : " or ");
    }
    return leaves.apply(new Key(entity, restriction));
  }

  private SqlCondition keptPiece(Key key) {
    return pieces.get(key, this::piece);
  }

  private SqlCondition piece(Key key) {
    return key.restriction() instanceof Restriction.OfType ofType
        ? translator.ofType(ofType.types(), key.entity())
        : translator.rule((Restriction.Checked) key.restriction(), key.entity());
  }
}
