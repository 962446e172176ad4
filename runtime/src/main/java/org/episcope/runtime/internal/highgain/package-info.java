/**
 * The high-gain observer and its Kalman form. It imports no other kind of observer.
 */
@NullMarked
package org.episcope.runtime.internal.highgain;

import org.jspecify.annotations.NullMarked;
