package io.github.rowsieve.hibernate.enhanced;

import jakarta.persistence.Basic;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;

/** The build enhances this package. */
@Entity
public class Dossier {
  @Id private Long id;
  private long owner;

  @Basic(fetch = FetchType.LAZY)
  private String body;

  protected Dossier() {}

  public Dossier(long id, long owner, String body) {
    this.id = id;
    this.owner = owner;
    this.body = body;
  }

  public Long getId() {
    return id;
  }

  public long getOwner() {
    return owner;
  }

  public String getBody() {
    return body;
  }

  public void setBody(String body) {
    this.body = body;
  }
}
