package io.github.rowsieve.hibernate.oracle;

import java.util.EnumSet;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** One way to map the {@link Entities}, with one kind of rule. */
record Mapping(
    int seed,
    IdKind id,
    Inheritance inheritance,
    Secondary secondary,
    Quoting quoting,
    Rule rule,
    Reference reference,
    Holding holding,
    Slots slots,
    Set<Option> options) {

  enum IdKind {
    LONG,
    STRING,
    UUID,
    EMBEDDED,
    ID_CLASS
  }

  enum Inheritance {
    NONE,
    SINGLE_TABLE,
    JOINED,
    TABLE_PER_CLASS
  }

  /** Which attribute stands in a secondary table. */
  enum Secondary {
    NONE,
    OWNER,
    NAME
  }

  enum Quoting {
    NONE,
    GLOBAL,
    ODD_NAMES
  }

  enum Rule {
    OWNER("own IN (&Owners)"),
    OWNER_OR_MEMBER("own IN (&Owners) OR members IN (&Owners)"),
    PERMIT("I FROM I JOIN Permit AS P ON P.department = I.own AND P.person = &Me"),
    PERMIT_SUBQUERY("own IN (SELECT P.department FROM Permit AS P WHERE P.person = &Me)"),
    HIERARCHY(
        "own IN (SELECT P.department FROM Permit AS P WHERE P.Ref IN HIERARCHY"
            + " (SELECT Q.Ref FROM Permit AS Q WHERE Q.person = &Me))");

    final String text;

    Rule(String text) {
      this.text = text;
    }
  }

  enum Reference {
    LAZY,
    EAGER,
    EAGER_SELECT,
    UNIQUE_KEY,
    IN_RECORD,
    ANY
  }

  enum Holding {
    SET,
    BAG,
    MAPPED_BY,
    JOIN_COLUMN,
    ORDERED,
    MAP,
    MANY_TO_ANY,
    ARRAY,
    /** The items are the keys of a map of values. */
    KEYS_OF_VALUES,
    /** The items are the keys of a many-to-many map, each with itself as its element. */
    KEYS_OF_LINKS,
    /** The items are the keys of a one-to-many map, by an attribute of its open elements. */
    KEYS_OF_CHILDREN
  }

  enum Slots {
    VALUE_BAG,
    VALUE_SET,
    ENTITY,
    DERIVED_ID
  }

  enum Option {
    TENANTS,
    VERSIONED,
    CACHED,
    DYNAMIC_UPDATE,
    BATCHES,
    CONCRETE_PROXY,
    PROTECTED_BOX,
    EAGER_SLOT,
    EAGER_HOLDING,
    SUBSELECT_FETCH,
    /** A box counts items by a formula, and a subselect lists them. */
    FORMULAS,
    /** An item's secret is masked, unless its number is below {@link Rows#FIRST_GUARDED_FIELDS}. */
    MASK,
    /** An item's seal is read-only, with the same exception. */
    READ_ONLY,
    /** An item's stage may not go down. */
    OLD_AND_NEW,
    /** The role has no rule of its own, and the rule is mandatory. */
    MANDATORY
  }

  static Mapping generate(int seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    IdKind id = pick(random, IdKind.values());
    Inheritance inheritance = pick(random, Inheritance.values());
    boolean composite = id == IdKind.EMBEDDED || id == IdKind.ID_CLASS;
    Reference reference = pick(random, Reference.values());
    Holding holding = pick(random, Holding.values());
    Set<Option> options = EnumSet.noneOf(Option.class);
    Stream.of(Option.values()).filter(option -> random.nextInt(3) == 0).forEach(options::add);
    if (inheritance == Inheritance.NONE) {
      options.remove(Option.CONCRETE_PROXY);
    }
    if (holding == Holding.ARRAY) {
      // Hibernate itself leaves an array null if that is cached and its owner is not.
      options.remove(Option.CACHED);
    }
    Quoting quoting = pick(random, Quoting.values());
    if (quoting == Quoting.GLOBAL) {
      // Hibernate's filter does not quote the tenant's column.
      options.remove(Option.TENANTS);
    }
    if (holding == Holding.JOIN_COLUMN && inheritance == Inheritance.TABLE_PER_CLASS) {
      // Emptying such a collection, Hibernate itself leaves the elements of one table linked.
      holding = Holding.MAPPED_BY;
    }
    return new Mapping(
        seed,
        id,
        inheritance,
        inheritance == Inheritance.TABLE_PER_CLASS || random.nextBoolean()
            ? Secondary.NONE
            : pick(random, Secondary.values()),
        quoting,
        pick(random, Rule.values()),
        composite && reference == Reference.ANY ? Reference.EAGER : reference,
        holding == Holding.MANY_TO_ANY && composite ? Holding.BAG : holding,
        pick(random, Slots.values()),
        options);
  }

  private static <T> T pick(Random random, T[] choices) {
    return choices[random.nextInt(choices.length)];
  }

  boolean has(Option option) {
    return options.contains(option);
  }

  boolean hasValueSlots() {
    return slots == Slots.VALUE_BAG || slots == Slots.VALUE_SET;
  }

  boolean isOrdered() {
    return holding == Holding.ORDERED || holding == Holding.ARRAY;
  }

  boolean holdsKeys() {
    return holding.name().startsWith("KEYS_");
  }

  /** Whether one SQL statement inserts an item from its attributes. */
  boolean hasPlainTable() {
    return inheritance == Inheritance.NONE
        && secondary == Secondary.NONE
        && id != IdKind.ID_CLASS
        && !has(Option.TENANTS);
  }

  /** Whether an item can be in one box only. */
  boolean holdsAlone() {
    return holding == Holding.MAPPED_BY || holding == Holding.JOIN_COLUMN;
  }

  /** The path from a box to its item; null where HQL cannot join it. */
  String referencePath() {
    return reference == Reference.ANY
        ? null
        : reference == Reference.IN_RECORD ? "pick.item" : "item";
  }
}
