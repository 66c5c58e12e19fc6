package io.github.rowsieve;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.policy.Declaration;
import io.github.rowsieve.internal.policy.Declarations;
import io.github.rowsieve.internal.rights.RoleLocations;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Roles and rules built in code, for entities that cannot be annotated. Pass one in the setting
 * {@code rowsieve.policy}; it adds to what annotations declare. Only {@link #builder()} makes one.
 */
public interface Policy {

  /** Starts an empty policy. */
  static Builder builder() {
    return new Builder();
  }

  /**
   * The entity classes that the policy names. Those that only a role file names are not among them.
   */
  default Set<Class<?>> entities() {
    return this instanceof Declarations.Holder built ? built.declarations().entities() : Set.of();
  }

  /** Each method is the counterpart of an annotation. Rules are checked at start-up. */
  final class Builder {
    private final Declarations declared = new Declarations();

    private record Built(Declarations declarations) implements Policy, Declarations.Holder {}

    private Builder() {}

    /** Declares a role, which is needed only for one that nothing else names. */
    public Builder role(String role) {
      declared.addRole(role);
      return this;
    }

    /** Declares a role with every right and Administration. */
    public Builder fullRights(String role) {
      declared.addFullRights(role);
      return this;
    }

    /** Grants rights on every row; READ if none is listed. */
    public Builder allow(String role, Class<?> entity, Right... rights) {
      return allow(role, entity, "", rights);
    }

    /** Grants rights on the rows that meet a rule; READ if none is listed. */
    public Builder allow(String role, Class<?> entity, String rule, Right... rights) {
      for (Right right : rights.length == 0 ? List.of(Right.READ) : List.of(rights)) {
        declared.add(Declaration.grant(role, entity, right, rule));
      }
      return this;
    }

    /**
     * Grants UPDATE on the stored rows that meet one rule, if the changed row meets another, which
     * may use {@code OLD(field)}.
     */
    public Builder allowUpdate(String role, Class<?> entity, String rule, String after) {
      Declaration.update(role, entity, rule, after).forEach(declared::add);
      return this;
    }

    /**
     * Makes an attribute read as null for a role, except in the rows that meet a rule. An empty
     * rule makes no exception.
     */
    public Builder maskField(String role, Class<?> entity, String attribute, String unless) {
      declared.add(Declaration.masked(role, entity, attribute, unless));
      return this;
    }

    /**
     * Keeps a role from changing an attribute, except in the stored rows that meet a rule. An empty
     * rule makes no exception.
     */
    public Builder readOnlyField(String role, Class<?> entity, String attribute, String unless) {
      declared.add(Declaration.readOnly(role, entity, attribute, unless));
      return this;
    }

    /**
     * Adds a rule that every user must pass, full rights included; for READ, INSERT, UPDATE and
     * DELETE if no right is listed.
     */
    public Builder require(Class<?> entity, String rule, Right... rights) {
      return require(entity, rule, Set.of(), rights);
    }

    /** The same, except for the users who have one of these roles. */
    public Builder require(
        Class<?> entity, String rule, Collection<String> exceptRoles, Right... rights) {
      for (Right right :
          rights.length == 0
              ? List.of(Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE)
              : List.of(rights)) {
        declared.add(Declaration.required(entity, right, rule, exceptRoles));
      }
      return this;
    }

    /** Restricts one attribute, or with {@code address.city} a part of an embedded one. */
    public Builder restrictField(String role, Class<?> entity, String attribute, String rule) {
      declared.add(Declaration.field(role, entity, attribute, rule));
      return this;
    }

    /** Restricts the attributes that have no rule of their own for this role. */
    public Builder otherFields(String role, Class<?> entity, String rule) {
      declared.add(Declaration.otherFields(role, entity, rule));
      return this;
    }

    /** Declares a template for the listed roles, or for all if none is listed. */
    public Builder template(String name, String text, String... roles) {
      declared.addTemplate(name, text, List.of(roles));
      return this;
    }

    /** Gives an entity or an enum its 1C name. */
    public Builder oneCName(Class<?> entity, String name) {
      declared.addName(entity, "", name);
      return this;
    }

    /** Gives an attribute, or an enum's constant, its 1C name. */
    public Builder oneCName(Class<?> entity, String attribute, String name) {
      declared.addName(entity, attribute, name);
      return this;
    }

    /** Names the row that has an id, for {@code VALUE(Catalog.Name.Row)} in rules. */
    public Builder predefinedRow(Class<?> entity, String name, Object id) {
      return predefinedRow(entity, name, "", id);
    }

    /** Names the row that has a value of a unique attribute. */
    public Builder predefinedRow(Class<?> entity, String name, String attribute, Object key) {
      declared.addPredefined(entity, name, attribute, key);
      return this;
    }

    /**
     * Names the reference that {@code IN HIERARCHY} follows, where an entity has several to its own
     * kind.
     */
    public Builder hierarchyParent(Class<?> entity, String attribute) {
      declared.addParent(entity, attribute);
      return this;
    }

    /** Marks a register's dimensions, which are all that its rules may use. */
    public Builder dimensions(Class<?> entity, String... attributes) {
      List.of(attributes).forEach(attribute -> declared.addDimension(entity, attribute));
      return this;
    }

    /**
     * Declares an entity as the totals of a register, whose READ grants and rules it takes over.
     */
    public Builder totalsOf(Class<?> totals, Class<?> movements) {
      declared.addTotals(totals, movements);
      return this;
    }

    /**
     * Lets an entity's subselect, SQL restriction or filter read protected tables with no rule
     * applied.
     */
    public Builder readsUnchecked(Class<?> entity) {
      return readsUnchecked(entity, "");
    }

    /** The same for the SQL of one attribute, such as its formula. */
    public Builder readsUnchecked(Class<?> entity, String attribute) {
      declared.addUnchecked(entity, attribute);
      return this;
    }

    /**
     * Reads 1C role files now, or folders with some below them.
     *
     * @throws RuleException if a file is damaged or a location has none
     */
    public Builder roleFiles(Path... locations) {
      RoleLocations.read(List.<Object>of((Object[]) locations), name -> List.of())
          .forEach(declared::addFile);
      return this;
    }

    /** Sets the first value of a functional option: a parameter that all sessions share. */
    public Builder functionalOption(String name, @Nullable Object value) {
      declared.addOption(name, value);
      return this;
    }

    /** Makes a policy of what is declared so far. Later calls to this builder do not change it. */
    public Policy build() {
      Declarations copy = new Declarations();
      copy.addAll(declared);
      return new Built(copy);
    }
  }
}
