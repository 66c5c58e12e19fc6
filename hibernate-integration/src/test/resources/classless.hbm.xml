<?xml version="1.0" encoding="UTF-8"?>
<hibernate-mapping xmlns="http://www.hibernate.org/xsd/orm/hbm">
  <class entity-name="Pouch">
    <id name="id" type="long"/>
    <set name="gems" table="Pouch_gems">
      <key column="pouch"/>
      <many-to-many column="gem" entity-name="io.github.rowsieve.hibernate.startup.AdmissionTest$Gem"/>
    </set>
  </class>
  <class entity-name="LooseGem" table="Gem">
    <id name="id" type="long"/>
  </class>
</hibernate-mapping>
