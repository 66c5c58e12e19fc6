package io.github.rowsieve.internal.policy;

import java.util.Map;

/**
 * What one role asks of an update of one class, where that depends on what changes.
 *
 * @param stored what the row must meet before the change
 * @param unlocked by each read-only field, what the stored row must meet for that field to change
 * @param written what the row must meet afterwards
 * @param paired whether the role must pass both halves itself. Otherwise another role's half will
 *     do.
 */
public record UpdateGrant(
    Restriction stored, Map<String, Restriction> unlocked, Restriction written, boolean paired) {}
