/**
 * The design of the high-gain observer and its Kalman form. It imports no other kind of observer.
 */
@NullMarked
package org.episcope.generator.design.highgain;

import org.jspecify.annotations.NullMarked;
