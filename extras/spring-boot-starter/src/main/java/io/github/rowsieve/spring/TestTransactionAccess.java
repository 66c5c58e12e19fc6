package io.github.rowsieve.spring;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.core.Ordered;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestExecutionListener;

/**
 * Spring's tests begin their transaction before {@code @WithMockUser} signs in. This gives its
 * session the user afterwards.
 */
final class TestTransactionAccess implements TestExecutionListener, Ordered {
  private static final Log LOG = LogFactory.getLog("io.github.rowsieve");

  /** Spring Security's listener stands at 10000. */
  private static final int AFTER_SECURITY = 10_500;

  @Override
  public void beforeTestMethod(TestContext test) {
    try {
      BoundSessions.refreshAccess();
    } catch (RuntimeException failure) {
      // A set-up method may be about to insert the user. If not, the next call fails the test.
      LOG.debug("The test's user has no access yet", failure);
    }
  }

  @Override
  public void beforeTestExecution(TestContext test) {
    BoundSessions.refreshAccess();
  }

  @Override
  public int getOrder() {
    return AFTER_SECURITY;
  }
}
