/**
 * Forecasts, backtests and the correction for reporting delay. This package may import {@code run} and the packages
 * below that.
 */
@NullMarked
package org.episcope.estimation.forecast;

import org.jspecify.annotations.NullMarked;
