package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.BoundedCache;
import io.github.rowsieve.internal.policy.Restriction;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Compiles restrictions to filters. Each rule is translated once for an entity; a new set of roles
 * or fields only joins the pieces.
 */
public final class Filters {
  private static final int BOUND = 16_384;

  private final Model model;
  private final RuleTranslator translator;
  private final BoundedCache<Key, Fragment> pieces = new BoundedCache<>(BOUND);
  private final BoundedCache<Key, CompiledFilter> filters = new BoundedCache<>(BOUND);

  private record Key(EntityInfo entity, Restriction restriction) {}

  public Filters(SessionFactoryImplementor factory, Model model) {
    this.model = model;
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
          Fragment fragment = fragment(entity, restriction);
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
          return new CompiledFilter(fragment, Set.copyOf(tables));
        });
  }

  private Fragment fragment(EntityInfo entity, Restriction restriction) {
    if (restriction instanceof Restriction.Lacking) {
      return fragment(entity, Restriction.TOTAL);
    } else if (restriction instanceof Restriction.Junction junction) {
      return junction.operands().isEmpty()
          ? Fragment.of("1=0")
          : Fragment.join(
              junction.operands().stream().map(operand -> fragment(entity, operand)).toList(),
              junction.isAnd() ? " and " : " or ");
    }
    return pieces.get(
        new Key(entity, restriction),
        key ->
            restriction instanceof Restriction.OfType ofType
                ? translator.ofType(ofType.types(), entity)
                : translator.rule((Restriction.Checked) restriction, entity));
  }
}
