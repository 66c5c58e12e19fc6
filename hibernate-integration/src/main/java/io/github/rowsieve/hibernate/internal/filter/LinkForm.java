package io.github.rowsieve.hibernate.internal.filter;

/** The ways to write "the row's key is among the user's keys". All allow the same rows. */
public enum LinkForm {
  /** As the rule has it. */
  AS_WRITTEN,
  /** A plain IN, for which the database chooses a plan. */
  IN,
  /** The keys are listed, and their rows are fetched through the key's index. */
  KEYS_FIRST,
  /** The same for a sorted page, where the database would sooner follow the index of the order. */
  KEYS_THEN_SORT,
  /** Each row that the query meets is looked up in the link table. */
  PROBE,
  /** The keys are read once, and each row that the query meets is looked up among them. */
  HASHED
}
