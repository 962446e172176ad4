/**
 * The extended Kalman filter and its smoother. It imports no other kind of observer.
 */
@NullMarked
package org.episcope.runtime.internal.kalman;

import org.jspecify.annotations.NullMarked;
