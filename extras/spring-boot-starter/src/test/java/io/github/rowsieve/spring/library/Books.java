package io.github.rowsieve.spring.library;

import io.github.rowsieve.InMode;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.annotations.Privileged;
import java.util.List;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.data.jpa.repository.JpaRepository;

@InMode(QueryMode.ALLOWED)
public interface Books extends JpaRepository<Book, Long> {
  @Cacheable(cacheNames = "own", keyGenerator = "rowSieveKeyGenerator")
  List<Book> findByIdGreaterThan(long id);

  @Cacheable("shared")
  long countByIdGreaterThan(long id);

  @Privileged
  @Cacheable("public")
  long countByReader(String reader);
}
