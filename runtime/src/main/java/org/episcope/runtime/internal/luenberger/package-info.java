/**
 * The observer whose gains place poles. It imports no other kind of observer.
 */
@NullMarked
package org.episcope.runtime.internal.luenberger;

import org.jspecify.annotations.NullMarked;
