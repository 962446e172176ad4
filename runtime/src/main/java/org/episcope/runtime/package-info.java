/**
 * The supported API of generated models and observers. It depends on the JDK alone, and no instance of anything here
 * but {@link org.episcope.runtime.Description} may be shared between threads without a lock.
 */
@NullMarked
package org.episcope.runtime;

import org.jspecify.annotations.NullMarked;
