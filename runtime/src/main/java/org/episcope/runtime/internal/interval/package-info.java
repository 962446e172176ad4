/**
 * The observer of guaranteed bounds. It imports no other kind of observer.
 */
@NullMarked
package org.episcope.runtime.internal.interval;

import org.jspecify.annotations.NullMarked;
