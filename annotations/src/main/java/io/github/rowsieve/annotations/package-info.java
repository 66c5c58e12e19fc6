/** What users write on their entities: grants, field rules, templates and 1C names. */
package io.github.rowsieve.annotations;
