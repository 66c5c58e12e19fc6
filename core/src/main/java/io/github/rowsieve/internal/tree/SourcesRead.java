package io.github.rowsieve.internal.tree;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Finds the sources that a part of a rule reads, at any depth. */
public final class SourcesRead {
  private final Set<Source> found = new HashSet<>();
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());

  private final List<Condition> conditions = new ArrayList<>();

  private SourcesRead() {}

  public static Set<Source> of(Condition condition) {
    SourcesRead sources = new SourcesRead();
    sources.add(condition);
    return sources.found;
  }

  /** Every condition of a rule, in its joins and subqueries too. */
  public static List<Condition> conditionsOf(CheckedRule rule) {
    SourcesRead sources = new SourcesRead();
    rule.from().forEach(sources::add);
    sources.add(rule.where());
    return sources.conditions;
  }

  public static Set<Source> of(Subquery.Select select) {
    SourcesRead sources = new SourcesRead();
    sources.add(select);
    return sources.found;
  }

  private void add(Source source) {
    if (source.original() != source) {
      // Values name the original, whose ON no longer applies.
      found.add(source.original());
    }
    if (found.add(source)) {
      add(source.on());
      Subquery derived = source.derived();
      if (derived != null) {
        add(derived);
      }
      source.followed().values().forEach(this::add);
      source.attached().forEach(this::add);
    }
  }

  private void add(Subquery query) {
    query.selects().forEach(this::add);
  }

  private void add(Subquery.Select select) {
    select.from().forEach(this::add);
    select.columns().forEach(this::add);
    select.groupBy().forEach(this::add);
    select.orderBy().forEach(order -> add(order.value()));
    add(select.where());
    add(select.having());
  }

  private void add(Condition condition) {
    if (!seen.add(condition) || condition instanceof Condition.Constant) {
      return;
    }
    conditions.add(condition);
    if (condition instanceof Condition.Junction junction) {
      junction.operands().forEach(this::add);
    } else if (condition instanceof Condition.Not not) {
      add(not.operand());
    } else if (condition instanceof Condition.Compare compare) {
      add(compare.left());
      add(compare.right());
    } else if (condition instanceof Condition.IsNull isNull) {
      add(isNull.value());
    } else if (condition instanceof Condition.Like like) {
      add(like.value());
      add(like.pattern());
    } else if (condition instanceof Condition.InElements in) {
      add(in.value());
    } else if (condition instanceof Condition.InQuery in) {
      in.values().forEach(this::add);
      add(in.query());
    } else if (condition instanceof Condition.InHierarchy in) {
      add(in.id());
      add(in.node());
      add(in.isTop());
      add(in.isGiven());
    } else if (condition instanceof Condition.InArray in) {
      add(in.value());
      add(in.array());
    } else if (condition instanceof Condition.JsonEquals equal) {
      add(equal.at());
    } else if (condition instanceof Condition.TypeIn in) {
      add(in.tag());
    } else if (condition instanceof Condition.MayRead readable) {
      add(readable.target());
      add(readable.id());
    } else {
      add(((Condition.Exists) condition).query());
    }
  }

  private void add(Value value) {
    if (!seen.add(value) || Value.isConstant(value)) {
      return;
    } else if (value instanceof Value.Column column) {
      add(column.source());
    } else if (value instanceof Value.ForeignKey key) {
      add(key.source());
    } else if (value instanceof Value.AnyKey key) {
      add(key.source());
    } else if (value instanceof Value.TypeOf type) {
      add(type.source());
    } else if (value instanceof Value.Id id) {
      add(id.source());
    } else if (value instanceof Value.Lookup lookup) {
      add(lookup.target());
      add(lookup.key());
      add(lookup.result());
    } else if (value instanceof Value.Arithmetic arithmetic) {
      add(arithmetic.left());
      add(arithmetic.right());
    } else if (value instanceof Value.Call call) {
      call.arguments().forEach(this::add);
    } else if (value instanceof Value.Aggregate aggregate) {
      add(Objects.requireNonNullElse(aggregate.argument(), Value.NULL));
    } else if (value instanceof Value.Case choice) {
      for (Value.When branch : choice.branches()) {
        add(branch.condition());
        add(branch.result());
      }
      add(choice.otherwise());
    } else if (value instanceof Value.JsonAt json) {
      add(json.document());
    } else if (value instanceof Value.Rounded rounded) {
      add(rounded.value());
    } else if (value instanceof Value.Rezoned time) {
      add(time.value());
    } else {
      add(((Value.Scalar) value).query());
    }
  }
}
