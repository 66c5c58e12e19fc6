package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.value.DatabaseProduct;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.BoundedCache;
import io.github.rowsieve.internal.policy.KeySets;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.tree.Value;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.metamodel.mapping.ValuedModelPart;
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
  private final BoundedCache<Key, SqlCondition> probingPieces = new BoundedCache<>(MAX_PIECES);
  private final BoundedCache<Key, CompiledFilter> filters = new BoundedCache<>(MAX_FILTERS);
  private final SessionFactoryImplementor factory;

  private record Key(EntityInfo entity, Restriction restriction) {}

  public FilterCompiler(SessionFactoryImplementor factory, Model model) {
    this.model = model;
    this.factory = factory;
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
              restriction, fragment, Set.copyOf(tables), new Rewriter(entity, restriction));
        });
  }

  /** For a restriction that serves one question, and that no cache should keep. */
  public @Nullable CompiledFilter compileOnce(EntityInfo entity, Restriction restriction) {
    if (restriction.equals(Restriction.NONE)) {
      return null;
    }
    SqlCondition fragment = fragment(entity, restriction, this::piece);
    return filter(restriction, fragment, fragment.tables(), CompiledFilter.OtherForms.NONE);
  }

  private CompiledFilter filter(
      Restriction restriction,
      SqlCondition fragment,
      Set<String> ruleTables,
      CompiledFilter.OtherForms others) {
    return new CompiledFilter(
        restriction,
        fragment,
        ruleTables,
        Set.copyOf(model.cascades().withSources(ruleTables)),
        others,
        null);
  }

  /** HQL unites only columns of one type. Where it refuses, the rules as written say the same. */
  private final class Rewriter implements CompiledFilter.OtherForms {
    private final EntityInfo entity;
    private final Restriction restriction;

    Rewriter(EntityInfo entity, Restriction restriction) {
      this.entity = entity;
      this.restriction = restriction;
    }

    /** MariaDB runs an IN over a union once for each row, and H2 may do so with any IN. */
    @Override
    public @Nullable SqlCondition forScans() {
      Restriction merged =
          DatabaseProduct.of(factory) == DatabaseProduct.POSTGRESQL
              ? KeySets.merge(restriction)
              : restriction;
      try {
        return merged.equals(restriction) ? null : sql(merged);
      } catch (Mistake unlikeColumns) {
        return null;
      }
    }

    /** H2 would list all the values of an IN, perhaps for each row, and start from those. */
    @Override
    public @Nullable SqlCondition forFewRows() {
      try {
        return DatabaseProduct.of(factory) == DatabaseProduct.H2
            ? fragment(
                entity,
                restriction,
                key -> probingPieces.get(key, FilterCompiler.this::probingPiece))
            : null;
      } catch (Mistake untranslatable) {
        return null;
      }
    }

    @Override
    public @Nullable LinkFilter link(CompiledFilter written) {
      KeySets.Split split = KeySets.split(restriction);
      try {
        return split == null
            ? null
            : LinkFilter.of(
                written,
                new LinkFilter.Parts(
                    columnOf(split.key()).findAny().orElse(null),
                    sql(new Restriction.Merged(split.among())),
                    split.probes().stream().map(Restriction.Merged::new).map(this::sql).toList(),
                    split.columns().stream().flatMap(this::columnOf).toList(),
                    split.rest().equals(Restriction.NONE) ? null : sql(split.rest())),
                factory);
      } catch (Mistake unlikeColumns) {
        return null;
      }
    }

    private Stream<SelectableMapping> columnOf(Value value) {
      return model.partOf(value) instanceof ValuedModelPart part
              && part.getJdbcTypeCount() == 1
              && !part.getSelectable(0).isFormula()
          ? Stream.of(part.getSelectable(0))
          : Stream.empty();
    }

    private SqlCondition sql(Restriction part) {
      return fragment(entity, part, FilterCompiler.this::keptPiece);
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

  private SqlCondition probingPiece(Key key) {
    SqlCondition usual = keptPiece(key);
    return usual.hasInQuery() && key.restriction() instanceof Restriction.Checked checked
        ? translator.probing(checked, key.entity())
        : usual;
  }

  private SqlCondition piece(Key key) {
    return key.restriction() instanceof Restriction.OfType ofType
        ? translator.ofType(ofType.types(), key.entity())
        : translator.rule((Restriction.Checked) key.restriction(), key.entity());
  }
}
