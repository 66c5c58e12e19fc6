package io.github.rowsieve.hibernate.oracle;

import io.github.rowsieve.hibernate.oracle.Mapping.Holding;
import io.github.rowsieve.hibernate.oracle.Mapping.Option;
import io.github.rowsieve.hibernate.oracle.Mapping.Secondary;
import io.github.rowsieve.hibernate.support.Database;
import java.util.UUID;

/** Writes a mapping as annotated Java, as its author would. */
final class MappingSource {
  private final Mapping mapping;

  MappingSource(Mapping mapping) {
    this.mapping = mapping;
  }

  String text() {
    return """
        package generated;

        import io.github.rowsieve.hibernate.oracle.Entities;
        import jakarta.persistence.*;
        import jakarta.persistence.CascadeType;
        import java.util.*;
        import org.hibernate.annotations.*;
        import org.hibernate.annotations.Cache;

        public class Model implements Entities {
          public List<Class<?>> classes() { return List.of(Thing.class, Crate.class, Permit.class%s%s%s); }
          public Class<? extends Item> itemClass() { return Thing.class; }
          public Class<? extends Box> boxClass() { return Crate.class; }
          public Box newBox(long id) { Crate box = new Crate(); box.id = id; return box; }
          public Object newPermit(long id, long person, long department, Object parent) {
            Permit permit = new Permit(); permit.id = id; permit.person = person; permit.department = department;
            permit.parent = (Permit) parent; return permit;
          }
          @Entity(name = "Permit") %s
          public static class Permit { @Id Long id; long person; long department; @ManyToOne(fetch = FetchType.LAZY) Permit parent; %s }
        """
            .formatted(
                when(hasSubclass(), ", Special.class"),
                when(!mapping.hasValueSlots(), ", Place.class"),
                when(mapping.holding() == Holding.KEYS_OF_CHILDREN, ", Tag.class")
                    + when(mapping.has(Option.FORMULAS), ", Stock.class"),
                table("Permit"),
                tenant())
        + item()
        + box()
        + slot()
        + extras()
        + "}";
  }

  private String item() {
    return """
          public Object id(int n) { return %s; }
          public Item newItem(int n) {
            Thing item = %s; %s item.num = n; item.code = "c" + n; return item;
          }
          @Embeddable public record Key(long a, String b) implements java.io.Serializable {}
          @Entity(name = "Item") %s %s %s %s %s %s
          public static class Thing implements Item, java.io.Serializable {
            %s
            int num; int quantity; @Column(unique = true) String code;
            %s Long own; %s String name;
            %s String secret; String duplicate; String seal = ""; int stage;
            @ElementCollection %s Set<Long> members = new HashSet<>();
            %s int version; %s %s
            public int number() { return num; }
            public String name() { return name; }
            public int version() { return version; }
            public String describe() { return List.of(num, name, own, quantity, seal, stage, new TreeSet<>(members), getClass().getSimpleName()).toString(); }
            public void setName(String value) { name = value; }
            public String secret() { return secret; }
            public void setSecret(String value) { secret = value; duplicate = value; }
            public boolean keepsSecret() { return Objects.equals(secret, duplicate); }
            public void setSeal(String value) { seal = value; }
            public void advance(int stages) { stage += stages; }
            public void setQuantity(int value) { quantity = value; }
            public void give(long owner, Long... others) { own = owner; members.clear(); members.addAll(List.of(others)); }
            public void putIn(Crate crate) { %s }
          }
          %s
        """
        .formatted(
            idValue(),
            hasSubclass() ? "n % 2 == 0 ? new Special() : new Thing()" : "new Thing()",
            mapping.id() == Mapping.IdKind.ID_CLASS
                ? "item.a = n / 2; item.b = \"b\" + n % 2;"
                : "item.id = (" + idType() + ") id(n);",
            table("Item"),
            when(
                hasSubclass(),
                "@Inheritance(strategy = InheritanceType." + mapping.inheritance() + ")"),
            when(mapping.secondary() != Secondary.NONE, "@SecondaryTable(name = \"Details\")"),
            cached(),
            when(mapping.has(Option.DYNAMIC_UPDATE), "@DynamicUpdate")
                + when(mapping.has(Option.CONCRETE_PROXY), " @ConcreteProxy"),
            when(mapping.id() == Mapping.IdKind.ID_CLASS, "@IdClass(Key.class)"),
            switch (mapping.id()) {
              case ID_CLASS -> "@Id long a; @Id String b;";
              case EMBEDDED -> "@EmbeddedId Key id;";
              default -> "@Id " + idType() + " id;";
            },
            column("own", mapping.secondary() == Secondary.OWNER),
            column("name", mapping.secondary() == Secondary.NAME),
            column("secret", mapping.secondary() == Secondary.NAME),
            when(isOdd(), "@CollectionTable(name = \"`Item from`\")"),
            when(mapping.has(Option.VERSIONED), "@Version"),
            tenant(),
            when(
                mapping.holding() == Holding.MAPPED_BY,
                "@ManyToOne(fetch = FetchType.LAZY) Crate box;"),
            when(mapping.holding() == Holding.MAPPED_BY, "box = crate;"),
            when(
                hasSubclass(),
                "@Entity(name = \"Special\") "
                    + when(
                        mapping.inheritance() != Mapping.Inheritance.SINGLE_TABLE, table("Special"))
                    + " public static class Special extends Thing { String extra = \"x\"; }"));
  }

  private String box() {
    String slots = mapping.slots() == Mapping.Slots.VALUE_SET ? "HashSet" : "ArrayList";
    String fetching =
        cached() + when(mapping.has(Option.SUBSELECT_FETCH), " @Fetch(FetchMode.SUBSELECT)");
    return """
        @Embeddable public record Pick(@ManyToOne(fetch = FetchType.LAZY) Thing item) {}
        @Entity(name = "Box") %s %s
        public static class Crate implements Box, java.io.Serializable {
          @Id Long id; String note = ""; %s
          %s
          %s int stocked;
          %s %s
          %s %s slots = new %s<>();
          public String note() { return note; }
          public void setNote(String value) { note = value; }
          public int stocked() { return stocked; }
          public Collection<Slot> slots() { return (Collection) slots; }
          public void addSlot(int n, Item item) {
            Place slot = new Place(); slot.num = n; slot.item = (Thing) item; %s
            slots.add(slot);
          }
          public void replaceSlots() { %s }
        }
        """
        .formatted(
            table("Box"),
            cached(),
            tenant(),
            reference(),
            when(
                mapping.has(Option.FORMULAS),
                "@Formula(\"(select count(*) from "
                    + inSql("Item")
                    + " x where x."
                    + inSql("num")
                    + " > "
                    + inSql("id")
                    + ")\")"),
            fetching,
            new HoldingSource(mapping, any()).text(),
            fetching,
            switch (mapping.slots()) {
              case VALUE_BAG -> "@ElementCollection List<Place>";
              case VALUE_SET -> "@ElementCollection Set<Place>";
              default ->
                  "@OneToMany(mappedBy = \"box\", cascade = CascadeType.ALL, orphanRemoval = true) List<Place>";
            },
            slots,
            when(!mapping.hasValueSlots(), "slot.box = this;"),
            when(mapping.hasValueSlots(), "slots = new " + slots + "<>(slots);"));
  }

  private String extras() {
    String quote = Database.isMariaDbOrMySql() ? "`" : "\\\"";
    return """
        @Entity(name = "Tag") public static class Tag implements java.io.Serializable {
          @Id UUID id = UUID.randomUUID(); @ManyToOne Thing item;
        }
        @Entity(name = "Stock") @Immutable @Subselect("select %1$s, %2$s from %3$s") @Synchronize("%4$s")
        public static class Stock { @Id int num; int quantity; }
        """
        .formatted(
            inSql("num").replace("`", quote),
            inSql("quantity").replace("`", quote),
            inSql("Item").replace("`", quote),
            inSql("Item"));
  }

  private String inSql(String name) {
    return isOdd() && name.equals("Item")
        ? "`Item where`"
        : mapping.quoting() == Mapping.Quoting.GLOBAL ? "`" + name + "`" : name;
  }

  private String reference() {
    if (mapping.reference() == Mapping.Reference.IN_RECORD) {
      return "Pick pick; public Item reference() { return pick == null ? null : pick.item(); } public void refer(Item value) { pick = new Pick((Thing) value); }";
    }
    return switch (mapping.reference()) {
          case LAZY -> "@ManyToOne(fetch = FetchType.LAZY) Thing";
          case EAGER_SELECT -> "@ManyToOne @Fetch(FetchMode.SELECT) Thing";
          case UNIQUE_KEY ->
              "@ManyToOne(fetch = FetchType.LAZY) @JoinColumn(name = \"item_code\", referencedColumnName = \"code\") Thing";
          case ANY ->
              "@Any(fetch = FetchType.LAZY) " + any() + " @JoinColumn(name = \"item\") Object";
          default -> "@ManyToOne Thing";
        }
        + " item; public Item reference() { return (Item) item; } public void refer(Item value) { item = (Thing) value; }";
  }

  private String any() {
    return "@AnyKeyJavaClass("
        + idType()
        + ".class) @Column(name = \"kind\") @AnyDiscriminatorValue(discriminator = \"T\", entity = Thing.class)"
        + when(
            hasSubclass(),
            " @AnyDiscriminatorValue(discriminator = \"S\", entity = Special.class)");
  }

  private String slot() {
    String item =
        "@ManyToOne(optional = false, fetch = FetchType."
            + (mapping.has(Option.EAGER_SLOT) ? "EAGER" : "LAZY")
            + ") Thing item;";
    String box = "@ManyToOne(fetch = FetchType.LAZY) Crate box;";
    return """
          %s public static class Place implements Slot, java.io.Serializable {
            %s
            public int number() { return num; }
            public Item item() { return item; }
            public boolean equals(Object other) { return other instanceof Place place && place.number() == num; }
            public int hashCode() { return num; }
          }
        """
        .formatted(
            mapping.hasValueSlots() ? "@Embeddable" : "@Entity(name = \"Slot\") " + cached(),
            switch (mapping.slots()) {
              case ENTITY -> "@Id int num; " + box + item;
              case DERIVED_ID -> "@Id int num; " + box + " @Id " + item;
              default -> "int num; String remark; " + item;
            });
  }

  private String idType() {
    return switch (mapping.id()) {
      case LONG -> "Long";
      case STRING -> "String";
      case UUID -> "UUID";
      default -> "Key";
    };
  }

  private String idValue() {
    return switch (mapping.id()) {
      case LONG -> "(long) n";
      case STRING -> "\"it's \" + n";
      case UUID -> "new UUID(0x123456789abc4defL, 0x8123456789ab0000L + n)";
      default -> "new Key(n / 2, \"b\" + n % 2)";
    };
  }

  private String table(String name) {
    return when(isOdd(), "@Table(name = \"`" + name + " where`\")");
  }

  private String column(String name, boolean secondary) {
    return "@Column(name = \""
        + (isOdd() ? "`" + name + " select`" : name)
        + "\""
        + when(secondary, ", table = \"Details\"")
        + ")";
  }

  private String tenant() {
    return when(mapping.has(Option.TENANTS), "@TenantId String tenant;");
  }

  private String cached() {
    return when(mapping.has(Option.CACHED), "@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)");
  }

  private boolean isOdd() {
    return mapping.quoting() == Mapping.Quoting.ODD_NAMES;
  }

  private boolean hasSubclass() {
    return mapping.inheritance() != Mapping.Inheritance.NONE;
  }

  private static String when(boolean condition, String text) {
    return condition ? text : "";
  }
}
