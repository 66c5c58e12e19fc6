/** Who is acting: the state of a factory, of a session and of a thread's scopes. Not API. */
@NullMarked
package io.github.rowsieve.hibernate.internal.session;

import org.jspecify.annotations.NullMarked;
