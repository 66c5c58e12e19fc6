package io.github.rowsieve.sample.practice;

import io.github.rowsieve.sample.Narrator;

/** One way to restrict rows, shown step by step. */
public interface Practice {

  /** Starts with its number, which sets the order. */
  String title();

  void show(Narrator narrator);
}
