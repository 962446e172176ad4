/**
 * The bootstrap particle filter, and the random distributions that it draws from. It imports no other kind of observer.
 */
@NullMarked
package org.episcope.runtime.internal.particle;

import org.jspecify.annotations.NullMarked;
