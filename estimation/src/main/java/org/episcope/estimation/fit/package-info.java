/**
 * Estimates parameters and initial states, with their intervals, from the likelihood of a filter. This package may
 * import {@code run} and the packages below that.
 */
@NullMarked
package org.episcope.estimation.fit;

import org.jspecify.annotations.NullMarked;
