package io.github.rowsieve.quarkus.sample;

import io.github.rowsieve.InMode;
import io.github.rowsieve.QueryMode;
import io.quarkus.hibernate.orm.panache.PanacheRepository;
import jakarta.enterprise.context.ApplicationScoped;

@ApplicationScoped
@InMode(QueryMode.ALLOWED)
public class PanacheTickets implements PanacheRepository<Ticket> {}
