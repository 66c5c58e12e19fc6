package io.github.rowsieve.hibernate.oracle;

import io.github.rowsieve.hibernate.oracle.Mapping.Holding;
import io.github.rowsieve.hibernate.oracle.Mapping.Option;

/** Writes the collection in which a box holds its items, with the methods that use it. */
final class HoldingSource {
  private static final String ANY_TABLE =
      " @JoinTable(name = \"Held\", joinColumns = @JoinColumn(name = \"box\"), inverseJoinColumns = @JoinColumn(name = \"item\"))";

  private final Mapping mapping;
  private final String any;

  /** Takes the annotations that say what an {@code @Any} can name. */
  HoldingSource(Mapping mapping, String any) {
    this.mapping = mapping;
    this.any = any;
  }

  String text() {
    return declaration()
        + (mapping.holding() == Holding.ARRAY ? arrayMethods() : collectionMethods())
        + "public Object holding() { return held; }";
  }

  private String declaration() {
    String fetch = "(fetch = FetchType." + (mapping.has(Option.EAGER_HOLDING) ? "EAGER)" : "LAZY)");
    return switch (mapping.holding()) {
      case SET -> "@ManyToMany" + fetch + " Set<Thing>";
      case BAG -> "@ManyToMany List<Thing>";
      case MAPPED_BY -> "@OneToMany(mappedBy = \"box\") List<Thing>";
      case JOIN_COLUMN -> "@OneToMany" + fetch + " @JoinColumn(name = \"holder\") Set<Thing>";
      case ORDERED -> "@ManyToMany" + fetch + " @OrderColumn List<Thing>";
      case MAP -> "@ManyToMany" + fetch + " @MapKeyColumn(name = \"label\") Map<String, Thing>";
      case MANY_TO_ANY -> "@ManyToAny " + any + ANY_TABLE + " List<Object>";
      case ARRAY -> "@ManyToMany @OrderColumn Thing[]";
      case KEYS_OF_VALUES -> "@ElementCollection" + fetch + keyColumns() + " Map<Thing, String>";
      case KEYS_OF_LINKS -> "@ManyToMany" + fetch + keyColumns() + " Map<Thing, Thing>";
      case KEYS_OF_CHILDREN ->
          "@OneToMany(cascade = CascadeType.ALL) @JoinColumn(name = \"holder\") @MapKey(name = \"item\") Map<Thing, Tag>";
    };
  }

  private static String arrayMethods() {
    return """
         held = new Thing[0];
        public Collection<Item> held() { return (Collection) Arrays.asList(held); }
        public void hold(Item item) {
          held = Arrays.copyOf(held, held.length + 1); held[held.length - 1] = (Thing) item;
        }
        public void release(Item item) {
          held = Arrays.stream(held).filter(other -> other != item).toArray(Thing[]::new);
        }
        public void releaseAll() { held = new Thing[0]; }
        public void replaceHeld() { held = held.clone(); }
        """;
  }

  private String collectionMethods() {
    String type =
        mapping.holdsKeys() || mapping.holding() == Holding.MAP
            ? "HashMap"
            : mapping.holding() == Holding.SET || mapping.holding() == Holding.JOIN_COLUMN
                ? "HashSet"
                : "ArrayList";
    return """
         held = new %1$s<>();
        public Collection<Item> held() { return (Collection) held%2$s; }
        public void hold(Item item) { Thing thing = (Thing) item; thing.putIn(this); %3$s; }
        public void release(Item item) { ((Thing) item).putIn(null); held().remove(item); }
        public void releaseAll() { held().forEach(item -> ((Thing) item).putIn(null)); held.clear(); }
        public void replaceHeld() { held = new %1$s<>(held); }
        """
        .formatted(
            type,
            mapping.holdsKeys() ? ".keySet()" : mapping.holding() == Holding.MAP ? ".values()" : "",
            switch (mapping.holding()) {
              case MAP -> "held.put(\"k\" + item.number(), thing)";
              case KEYS_OF_VALUES -> "held.put(thing, \"v\")";
              case KEYS_OF_LINKS -> "held.put(thing, thing)";
              case KEYS_OF_CHILDREN ->
                  "Tag tag = new Tag(); tag.item = thing; held.put(thing, tag)";
              default -> "held.add(thing)";
            });
  }

  /** Hibernate gives a key one column unless it is told of more. */
  private String keyColumns() {
    return mapping.id() == Mapping.IdKind.EMBEDDED || mapping.id() == Mapping.IdKind.ID_CLASS
        ? " @MapKeyJoinColumn(name = \"key_a\", referencedColumnName = \"a\") @MapKeyJoinColumn(name = \"key_b\", referencedColumnName = \"b\")"
        : "";
  }
}
