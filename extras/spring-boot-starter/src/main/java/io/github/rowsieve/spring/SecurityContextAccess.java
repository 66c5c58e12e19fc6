package io.github.rowsieve.spring;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.EntityManagerFactory;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.context.SecurityContextHolder;

/** The access of whoever Spring Security has signed in. */
final class SecurityContextAccess implements AccessProvider {
  private static final String PREFIX = "ROLE_";

  private final @Nullable RoleHierarchy hierarchy;
  private final List<SessionParameters> parameters;

  SecurityContextAccess(@Nullable RoleHierarchy hierarchy, List<SessionParameters> parameters) {
    this.hierarchy = hierarchy;
    this.parameters = parameters;
  }

  @Override
  public @Nullable UserAccess access(EntityManagerFactory factory) {
    Authentication user = SecurityContextHolder.getContext().getAuthentication();
    if (user == null || !user.isAuthenticated()) {
      return null;
    }
    UserAccess access = UserAccess.of(roles(user, RowSieve.roles(factory)));
    if (user instanceof AnonymousAuthenticationToken) {
      return access;
    }
    access = access.with("Username", user.getName());
    for (SessionParameters more : parameters) {
      access = more.addTo(access, user);
    }
    return access;
  }

  private List<String> roles(Authentication user, Set<String> known) {
    Collection<? extends GrantedAuthority> authorities =
        hierarchy == null
            ? user.getAuthorities()
            : hierarchy.getReachableGrantedAuthorities(user.getAuthorities());
    return authorities.stream()
        .map(GrantedAuthority::getAuthority)
        .filter(Objects::nonNull)
        .map(
            name ->
                name.startsWith(PREFIX) && !known.contains(name)
                    ? name.substring(PREFIX.length())
                    : name)
        .filter(known::contains)
        .toList();
  }
}
