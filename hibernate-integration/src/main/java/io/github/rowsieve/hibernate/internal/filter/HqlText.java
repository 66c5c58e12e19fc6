package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/** What the parts of one HQL statement share: names, aliases and parameters. */
final class HqlText {
  /** A checked tree shares its nodes and the text does not, so nesting can multiply it. */
  private static final int MAX_NODES = 200_000;

  private final Model model;
  private final List<Value.Bound> parameters = new ArrayList<>();
  private int aliases;
  private int nodes;

  HqlText(Model model) {
    this.model = model;
  }

  /** The parameter {@code :pN} is item N. */
  List<Value.Bound> parameters() {
    return parameters;
  }

  String marker(Value.Bound bound) {
    parameters.add(bound);
    return ":p" + (parameters.size() - 1);
  }

  String newAlias() {
    return "s" + ++aliases;
  }

  String name(EntityInfo entity) {
    return model.persister(entity).getEntityName();
  }

  String typeIn(String path, List<EntityInfo> types) {
    // For an @Any, HQL takes = but not IN.
    return path.contains(".")
        ? types.stream()
            .map(type -> "type(" + path + ") = " + name(type))
            .collect(Collectors.joining(" or ", "(", ")"))
        : "type(" + path + ") in (" + list(types, this::name) + ")";
  }

  void countNode() {
    if (++nodes > MAX_NODES) {
      throw tooLarge();
    }
  }

  static Mistake tooLarge() {
    return new Mistake(
        new Problem(
            "the rule's SQL would be too large or too deeply nested",
            "Nest fewer expressions in each other."));
  }

  static <T> String list(List<T> items, Function<T, String> writer) {
    return items.stream().map(writer).collect(Collectors.joining(", "));
  }
}
