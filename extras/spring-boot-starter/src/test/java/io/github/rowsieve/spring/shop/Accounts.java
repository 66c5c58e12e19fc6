package io.github.rowsieve.spring.shop;

import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Query;

public interface Accounts extends JpaRepository<Account, Long> {
  @Query("select a.id from Account a where a.login = :login")
  Long idOf(String login);
}
