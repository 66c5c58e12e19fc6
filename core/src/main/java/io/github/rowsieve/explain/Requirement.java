package io.github.rowsieve.explain;

import io.github.rowsieve.annotations.Right;
import java.util.List;

/**
 * A right on an entity that an operation needs. One role is enough, if the mandatory rules hold.
 *
 * @param fields for READ, the fields that are used
 * @param roles empty if the entity is open to all. An entry for the mandatory rules, if there are
 *     any, comes first.
 */
public record Requirement(
    Class<?> entity, Right right, List<String> fields, Truth result, List<RoleExplanation> roles) {}
