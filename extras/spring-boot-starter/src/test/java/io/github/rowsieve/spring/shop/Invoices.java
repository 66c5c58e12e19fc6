package io.github.rowsieve.spring.shop;

import io.github.rowsieve.InMode;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.annotations.Privileged;
import io.github.rowsieve.hibernate.RowSieveHints;
import jakarta.persistence.QueryHint;
import java.util.List;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.JpaSpecificationExecutor;
import org.springframework.data.jpa.repository.Modifying;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.QueryHints;
import org.springframework.transaction.annotation.Transactional;

@InMode(QueryMode.ALLOWED)
public interface Invoices extends JpaRepository<Invoice, Long>, JpaSpecificationExecutor<Invoice> {
  Page<Invoice> findByStatus(String status, Pageable page);

  @InMode(QueryMode.ALL)
  @Query("select sum(i.total) from Invoice i where i.status = :status")
  Long exactTotal(String status);

  @Privileged
  long countByStatus(String status);

  @Query("select i from Invoice i where i.id > :id")
  Page<Invoice> after(long id, Pageable page);

  @InMode(QueryMode.ALL)
  @QueryHints(@QueryHint(name = RowSieveHints.NAME, value = RowSieveHints.ALLOWED))
  Page<Invoice> findHintedByStatus(String status, Pageable page);

  @InMode(QueryMode.ALL)
  @QueryHints(
      value = @QueryHint(name = RowSieveHints.NAME, value = RowSieveHints.ALLOWED),
      forCounting = false)
  @Query("select i from Invoice i")
  Page<Invoice> hinted(Pageable page);

  @InMode(QueryMode.ALL)
  @Query("select allowed i from Invoice i where i.status = :status")
  Page<Invoice> byKeyword(String status, Pageable page);

  @InMode(QueryMode.ALL)
  @Query("\n SELECT\n ALLOWED distinct i from Invoice i")
  Page<Invoice> distinctByKeyword(Pageable page);

  @InMode(QueryMode.ALL)
  @Query("select allowed i.id as id, i.status as status from Invoice i")
  Page<StatusOnly> statusesByKeyword(Pageable page);

  @InMode(QueryMode.ALL)
  @Query("select allowed i from Invoice i where i.id > ?1")
  List<Amount> amountsByKeyword(long id, Sort order);

  <T> Page<T> findByIdGreaterThan(long id, Pageable page, Class<T> projection);

  @Transactional
  @Modifying
  @Query("update Invoice i set i.status = :status")
  int markMine(String status);

  @InMode(QueryMode.ALL)
  @Transactional
  @Modifying
  @Query("update Invoice i set i.status = :status")
  int markAll(String status);

  @Query(value = "select count(*) from invoice", nativeQuery = true)
  long countInSql();

  interface StatusOnly {
    String getStatus();
  }

  record Amount(Long id, int total) {}
}
