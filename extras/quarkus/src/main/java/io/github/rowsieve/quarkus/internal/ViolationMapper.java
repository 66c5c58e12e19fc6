package io.github.rowsieve.quarkus.internal;

import io.github.rowsieve.AccessViolationException;
import jakarta.annotation.Priority;
import jakarta.ws.rs.Priorities;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.ExceptionMapper;
import jakarta.ws.rs.ext.Provider;

/** Answers a violation with 403. An application's own mapper for it comes first. */
@Provider
@Priority(Priorities.USER + 1)
public class ViolationMapper implements ExceptionMapper<AccessViolationException> {
  @Override
  public Response toResponse(AccessViolationException violation) {
    return Response.status(Response.Status.FORBIDDEN).build();
  }
}
