<?xml version="1.0" encoding="UTF-8"?>
<hibernate-mapping xmlns="http://www.hibernate.org/xsd/orm/hbm" default-access="field">
  <class name="io.github.rowsieve.hibernate.mappings.MappedTwiceTest$Letter" entity-name="Sent" table="Sent">
    <id name="id"/>
    <property name="owner"/>
    <many-to-one name="answers" entity-name="Received" foreign-key="none"/>
  </class>
  <class name="io.github.rowsieve.hibernate.mappings.MappedTwiceTest$Letter" entity-name="Received" table="Received">
    <id name="id"/>
    <property name="owner"/>
    <many-to-one name="answers" entity-name="Sent" foreign-key="none"/>
  </class>
</hibernate-mapping>
