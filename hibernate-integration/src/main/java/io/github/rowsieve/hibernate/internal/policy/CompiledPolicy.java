package io.github.rowsieve.hibernate.internal.policy;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.FilterCompiler;
import io.github.rowsieve.hibernate.internal.filter.SimpleRules;
import io.github.rowsieve.hibernate.internal.model.Changes;
import io.github.rowsieve.hibernate.internal.model.MaskObstacles;
import io.github.rowsieve.hibernate.internal.model.Masks;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.value.ColumnContents;
import io.github.rowsieve.hibernate.internal.value.ColumnStorage;
import io.github.rowsieve.hibernate.internal.value.DatabaseProduct;
import io.github.rowsieve.internal.model.Contents;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.Storage;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.policy.BoundedCache;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Declarations;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.policy.PolicyChecker;
import io.github.rowsieve.internal.policy.Provider;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.tree.CheckedRule;
import java.util.Collection;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One version of a factory's policy, with what is compiled from it. Compares by identity. */
public final class CompiledPolicy {
  private static final Logger LOG = Logger.getLogger("io.github.rowsieve");

  private final CheckedPolicy policy;
  private final FilterCompiler filters;
  private final FunctionalOptions options;
  private final Masks masks;
  private final BoundedCache<Set<String>, RoleSet> roleSets = new BoundedCache<>(4096);
  private final BoundedCache<Key, Grant> grants = new BoundedCache<>(8192);

  /**
   * By identity, so that an access that is enabled again is not compared role by role. Races are
   * harmless.
   */
  private final @Nullable Seen[] recent = new Seen[1024];

  private record Seen(Set<String> roles, RoleSet roleSet) {}

  private record Key(Need need, RoleSet roles) {}

  /** {@code restriction} is null where it depends on parameters. */
  private record Grant(
      boolean granted, @Nullable Restriction restriction, @Nullable CompiledFilter filter) {}

  private record Translation(
      Model model, FilterCompiler filters, ColumnStorage columns, Contents contents)
      implements Provider {
    @Override
    public Collection<EntityInfo> entities() {
      return model.entities();
    }

    @Override
    public void compile(CheckedRule rule) {
      if (!new SimpleRules(model).include(rule)) {
        filters.compile(rule.entity(), new Restriction.Checked(rule));
      }
    }

    @Override
    public boolean tellsChangeOf(EntityInfo entity, String field) {
      return Changes.areVisibleIn(model.persister(entity), field);
    }

    @Override
    public Storage storage(ValueType type) {
      return columns.of(type);
    }

    @Override
    public boolean storedAlike(ValueType left, ValueType right) {
      return Model.storedAlike(left, right);
    }
  }

  /**
   * Checks a policy, and throws a {@link RuleException} with all its problems.
   *
   * @param moreChecks adds the caller's own problems to the report
   */
  CompiledPolicy(
      SessionFactoryImplementor factory,
      Model model,
      Declarations declared,
      Predicate<EntityInfo> protectedAnyway,
      @Nullable Masks earlier,
      BiConsumer<CheckedPolicy, Report> moreChecks) {
    Report report = new Report();
    filters = new FilterCompiler(factory, model);
    options = new FunctionalOptions(declared.options());
    policy =
        new PolicyChecker(
                new Translation(
                    model,
                    filters,
                    new ColumnStorage(factory),
                    new ColumnContents(DatabaseProduct.of(factory))),
                declared,
                report)
            .check(protectedAnyway);
    masks = new Masks(model, policy, earlier);
    new MaskObstacles(model, masks).report(policy, report);
    moreChecks.accept(policy, report);
    report.throwIfAny();
    report.warnings().forEach(LOG::warn);
    masks.allowNulls(factory);
  }

  public CheckedPolicy policy() {
    return policy;
  }

  Masks masks() {
    return masks;
  }

  RoleSet roleSet(Set<String> roles) {
    int place = System.identityHashCode(roles) & (recent.length - 1);
    Seen seen = recent[place];
    if (seen == null || seen.roles() != roles) {
      seen = new Seen(roles, roleSets.get(roles, names -> new RoleSet(names, policy)));
      recent[place] = seen;
    }
    return seen.roleSet();
  }

  FunctionalOptions options() {
    return options;
  }

  boolean grants(Need need, Authority authority) {
    return grant(need, authority).granted() && lacking(need, authority) == null;
  }

  /** Why totals are refused to a user who may read their movements; null if they are not. */
  public Restriction.@Nullable Lacking lacking(Need need, Authority authority) {
    return policy.takesOver(need)
            && restriction(grant(need, authority), need, authority)
                instanceof Restriction.Lacking lacking
        ? lacking
        : null;
  }

  @Nullable CompiledFilter filter(Need need, Authority authority) {
    Grant grant = grant(need, authority);
    return grant.restriction() != null
        ? grant.filter()
        : compile(need, restriction(grant, need, authority));
  }

  /** Null also where the filter depends on parameters. */
  public @Nullable CompiledFilter fixedFilter(Need need, Authority authority) {
    return grant(need, authority).filter();
  }

  private Restriction restriction(Grant grant, Need need, Authority authority) {
    Restriction fixed = grant.restriction();
    return fixed != null
        ? fixed
        : policy.restriction(need, authority.roles(), options.beside(authority));
  }

  private Grant grant(Need need, Authority authority) {
    return grants.get(new Key(need, authority.roleSet()), this::compileGrant);
  }

  private Grant compileGrant(Key key) {
    Need need = key.need();
    Restriction fixed = policy.fixedRestriction(need, key.roles().names);
    return new Grant(
        policy.grants(need.entity(), need.right(), key.roles().names),
        fixed,
        fixed == null ? null : compile(need, fixed));
  }

  public @Nullable CompiledFilter compileOnce(Need need, Restriction restriction) {
    try {
      return filters.compileOnce(need.entity(), restriction);
    } catch (Mistake mistake) {
      throw mistake.about(need.entity() + ", " + need.right());
    }
  }

  public @Nullable CompiledFilter compile(Need need, Restriction restriction) {
    try {
      return filters.compile(need.entity(), restriction);
    } catch (Mistake mistake) {
      throw mistake.about(need.entity() + ", " + need.right());
    }
  }
}
