/**
 * Steppers for differential equations. They know nothing of models, and may import numerics.
 */
@NullMarked
package org.episcope.runtime.internal.ode;

import org.jspecify.annotations.NullMarked;
