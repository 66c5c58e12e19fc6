open module example {
  requires io.github.rowsieve;
  requires io.github.rowsieve.annotations;
  requires io.github.rowsieve.hibernate;
  requires jakarta.persistence;
  requires java.naming;
  requires org.hibernate.orm.core;
}
