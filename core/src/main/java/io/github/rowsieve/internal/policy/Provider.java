package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.model.Contents;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.Storage;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.tree.CheckedRule;
import java.util.Collection;

/** What checking a policy needs from the persistence provider. */
public interface Provider {
  Collection<EntityInfo> entities();

  /** Translates a rule, and throws a {@link Mistake} if it cannot. */
  void compile(CheckedRule rule);

  Contents contents();

  /** How the values of an attribute's type stand in its column. */
  Storage storage(ValueType type);

  /** Whether a value of one type is bound like a value of the other. */
  boolean storedAlike(ValueType left, ValueType right);

  /** Whether it can tell that an update changes a field. */
  boolean tellsChangeOf(EntityInfo entity, String field);
}
