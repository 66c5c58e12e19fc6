package io.github.rowsieve.benchmarks;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.ParamDef;

/** The protected rows. The filters are the rival, and only it enables them. */
@Entity
@Table(name = "document")
@FilterDef(
    name = "OWN_COLUMN",
    parameters = @ParamDef(name = "me", type = Long.class),
    applyToLoadByKey = true)
@FilterDef(
    name = "LINK_TABLE",
    parameters = @ParamDef(name = "me", type = Long.class),
    applyToLoadByKey = true)
@Filter(name = "OWN_COLUMN", condition = "owner = :me")
@Filter(
    name = "LINK_TABLE",
    deduceAliasInjectionPoints = false,
    condition =
        "exists(select 1 from manager_link l where l.partner = {alias}.partner and l.person = :me)")
public class Document {
  @Id long id;
  long owner;
  long partner;
  long number;
  long amount;
  String title = "Sample document";
}
