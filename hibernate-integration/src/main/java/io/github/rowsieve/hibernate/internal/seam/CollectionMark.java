package io.github.rowsieve.hibernate.internal.seam;

/**
 * Why a loaded collection may lack elements. Each kind says less for the collection than the one
 * before it.
 */
public enum CollectionMark {
  /** The rules on its own elements or keys applied, and each element stands where it is stored. */
  OWN_RULES("filtered:"),
  /** Other rules applied, such as those of a joined entity or of another user. */
  OTHER_RULES("partial:"),
  /**
   * The gaps that hidden elements left have been closed, so positions differ from the stored ones.
   */
  GAPS_CLOSED("shifted:");

  final String prefix;

  CollectionMark(String prefix) {
    this.prefix = prefix;
  }
}
