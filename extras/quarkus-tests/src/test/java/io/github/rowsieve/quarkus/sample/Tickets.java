package io.github.rowsieve.quarkus.sample;

import io.github.rowsieve.InMode;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.annotations.Privileged;
import jakarta.data.page.Page;
import jakarta.data.page.PageRequest;
import jakarta.data.repository.Find;
import jakarta.data.repository.Query;
import jakarta.data.repository.Repository;
import jakarta.data.repository.Update;
import java.util.List;
import java.util.Optional;

/** A Jakarta Data repository. */
@Repository
@InMode(QueryMode.ALLOWED)
public interface Tickets {
  @Query("select id from Ticket order by id")
  List<Long> ids();

  @Query("from Ticket order by id")
  Page<Ticket> page(PageRequest page);

  @InMode(QueryMode.ALL)
  @Query("select count(*) from Ticket")
  long exactCount();

  @Privileged
  @Query("select count(*) from Ticket")
  long total();

  @Find
  Optional<Ticket> byId(Long id);

  @Update
  void update(Ticket ticket);
}
