/**
 * Parameters and starting values from the likelihood of a filter, with their intervals.
 * It may import {@code run} and the packages below that.
 */
@NullMarked
package org.episcope.estimation.fit;

import org.jspecify.annotations.NullMarked;
