/**
 * Columns of text in, the updates of an observer out: groups, periods, gaps, running totals and inputs.
 * It may import {@code table} and the packages below that.
 */
@NullMarked
package org.episcope.estimation.series;

import org.jspecify.annotations.NullMarked;
