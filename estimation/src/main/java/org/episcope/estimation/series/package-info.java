/**
 * Converts a table's columns of text into the updates of an observer, handling groups, periods, gaps, running totals
 * and inputs. This package may import {@code table} and the packages below that.
 */
@NullMarked
package org.episcope.estimation.series;

import org.jspecify.annotations.NullMarked;
