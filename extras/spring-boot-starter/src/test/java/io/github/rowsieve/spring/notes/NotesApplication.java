package io.github.rowsieve.spring.notes;

import org.springframework.boot.autoconfigure.SpringBootApplication;

/** The sample application of the tutorial. */
@SpringBootApplication
public class NotesApplication {}
