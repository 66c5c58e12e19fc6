package io.github.rowsieve.sample.web.ui;

import io.github.rowsieve.UserAccess;

/** Who has signed in. */
public record Visitor(
    long id,
    String name,
    UserAccess access,
    boolean isAdministrator,
    boolean mayChangePassword,
    boolean mustChangePassword) {}
