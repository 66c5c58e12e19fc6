<?xml version="1.0" encoding="UTF-8"?>
<persistence xmlns="https://jakarta.ee/xml/ns/persistence" version="3.2">
  <!-- Nothing here is about RowSieve: its jar on the class path is the whole set-up. -->
  <persistence-unit name="trading">
    <class>io.github.rowsieve.sample.model.EditBan</class>
    <class>io.github.rowsieve.sample.model.Invoice</class>
    <class>io.github.rowsieve.sample.model.Item</class>
    <class>io.github.rowsieve.sample.model.MainPartner</class>
    <class>io.github.rowsieve.sample.model.ManagerPartner</class>
    <class>io.github.rowsieve.sample.model.Partner</class>
    <class>io.github.rowsieve.sample.model.Payable</class>
    <class>io.github.rowsieve.sample.model.Price</class>
    <class>io.github.rowsieve.sample.model.Sale</class>
    <class>io.github.rowsieve.sample.model.SalesByItem</class>
    <class>io.github.rowsieve.sample.model.SalesByPartner</class>
    <class>io.github.rowsieve.sample.model.SalesMovement</class>
    <class>io.github.rowsieve.sample.model.User</class>
    <class>io.github.rowsieve.sample.model.UseRls</class>
    <properties>
      <property name="jakarta.persistence.schema-generation.database.action" value="create"/>
      <property name="jakarta.persistence.sql-load-script-source" value="sample-data.sql"/>
      <property name="hibernate.hbm2ddl.halt_on_error" value="true"/>
    </properties>
  </persistence-unit>
</persistence>
