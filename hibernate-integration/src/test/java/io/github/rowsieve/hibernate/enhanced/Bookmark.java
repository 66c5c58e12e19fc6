package io.github.rowsieve.hibernate.enhanced;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import java.util.HashSet;
import java.util.Set;

@Entity
public class Bookmark {
  @Id private Long id;
  private String label;

  @ManyToOne(fetch = FetchType.LAZY)
  private Dossier dossier;

  @ManyToOne private Dossier pinned;
  @ManyToMany private Set<Dossier> related = new HashSet<>();

  protected Bookmark() {}

  public Bookmark(long id, Dossier dossier) {
    this.id = id;
    this.dossier = dossier;
    this.pinned = dossier;
  }

  public String getLabel() {
    return label;
  }

  public void setLabel(String label) {
    this.label = label;
  }

  public Dossier getDossier() {
    return dossier;
  }

  public Dossier getPinned() {
    return pinned;
  }

  public Set<Dossier> getRelated() {
    return related;
  }

  public void setRelated(Set<Dossier> related) {
    this.related = related;
  }
}
