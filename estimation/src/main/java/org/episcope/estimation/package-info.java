/**
 * Runs any generated observer over tables: {@link org.episcope.estimation.DataReader} reads them, and
 * {@link org.episcope.estimation.Estimator} gives the estimates. This package is a supported API; its subpackages are
 * not.
 */
@NullMarked
package org.episcope.estimation;

import org.jspecify.annotations.NullMarked;
