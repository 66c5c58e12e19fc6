package io.github.rowsieve.hibernate.internal.scope;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import org.jspecify.annotations.Nullable;

/** One open scope. Compares by identity. */
public final class Scope {
  enum Kind {
    PRIVILEGED,
    /** Lifts the checks on reads alone. */
    READING,
    /** Suspends an enclosing READING scope. */
    WRITING,
    SAFE,
    OTHER
  }

  final Kind kind;

  /** A block's scope ends only with its block. */
  boolean isBlock = true;

  @Nullable QueryMode mode;
  @Nullable UserAccess access;
  @Nullable PageFields page;

  /** Whether Envers is recording a change. */
  boolean recordsHistory;

  /** Who asked for privilege, where that is not simply the caller. */
  @Nullable String origin;

  private Scope(Kind kind) {
    this.kind = kind;
  }

  public static Scope privileged(@Nullable String origin) {
    Scope scope = new Scope(Kind.PRIVILEGED);
    scope.origin = origin;
    return scope;
  }

  public static Scope readingPrivileged() {
    return new Scope(Kind.READING);
  }

  public static Scope writing() {
    return new Scope(Kind.WRITING);
  }

  public static Scope safe() {
    return new Scope(Kind.SAFE);
  }

  /** Changes nothing, but ends the scopes that are left open inside it. */
  public static Scope plain() {
    return new Scope(Kind.OTHER);
  }

  public static Scope inMode(QueryMode mode) {
    Scope scope = plain();
    scope.mode = mode;
    return scope;
  }

  public static Scope actingAs(UserAccess access) {
    Scope scope = plain();
    scope.access = access;
    return scope;
  }

  public static Scope recordingHistory() {
    Scope scope = plain();
    scope.recordsHistory = true;
    return scope;
  }

  public static Scope paging() {
    Scope scope = plain();
    scope.page = new PageFields();
    return scope;
  }

  public @Nullable UserAccess access() {
    return access;
  }
}
