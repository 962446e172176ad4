/**
 * The design of the extended Kalman filter. It imports no other kind of observer.
 */
@NullMarked
package org.episcope.generator.design.kalman;

import org.jspecify.annotations.NullMarked;
