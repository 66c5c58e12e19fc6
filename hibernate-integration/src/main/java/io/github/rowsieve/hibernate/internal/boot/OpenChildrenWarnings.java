package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.internal.policy.Need;
import java.util.Set;
import org.hibernate.engine.spi.CascadingActions;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.jboss.logging.Logger;

/**
 * Warns of children that their owner's rules do not cover. A merge writes whichever child has the
 * id that the caller gives, be it another owner's.
 */
final class OpenChildrenWarnings {
  private static final Logger LOG = Logger.getLogger("io.github.rowsieve");

  private OpenChildrenWarnings() {}

  static void warn(Guard guard) {
    guard.model().entities().stream()
        .map(guard.model()::persister)
        .filter(guard::guards)
        .forEach(
            owner ->
                owner.visitDeclaredAttributeMappings(attribute -> warn(owner, attribute, guard)));
  }

  private static void warn(EntityPersister owner, AttributeMapping attribute, Guard guard) {
    if (!(attribute instanceof PluralAttributeMapping children)
        || !children.getCollectionDescriptor().isOneToMany()
        || !attribute.getAttributeMetadata().getCascadeStyle().doCascade(CascadingActions.MERGE)) {
      return;
    }
    EntityPersister child = children.getCollectionDescriptor().getElementPersister();
    String cascade =
        owner.getJpaEntityName()
            + "."
            + attribute.getAttributeName()
            + " cascades to "
            + child.getJpaEntityName();
    if (!guard.guards(child)) {
      LOG.warn(
          cascade
              + ", which no role protects: any user can read and change the children of rows that are forbidden to them. Give that entity a rule too");
    } else if (hasMandatoryRead(owner, guard) && !hasMandatoryRead(child, guard)) {
      LOG.warn(
          cascade
              + ", which has no mandatory rule as its owner has: a role with full rights or with no rule can read and change the children of rows that are forbidden to it. Give that entity a @Require too");
    }
  }

  private static boolean hasMandatoryRead(EntityPersister entity, Guard guard) {
    return !guard
        .rules()
        .policy()
        .mandatoryRules(Need.of(guard.model().entity(entity), Right.READ), Set.of())
        .isEmpty();
  }
}
