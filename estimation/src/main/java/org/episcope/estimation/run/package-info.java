/**
 * An observer's pass over a series, with its smoothing, checks and warnings, and the result that it fills.
 * It may import {@code series} and the packages below that.
 */
@NullMarked
package org.episcope.estimation.run;

import org.jspecify.annotations.NullMarked;
