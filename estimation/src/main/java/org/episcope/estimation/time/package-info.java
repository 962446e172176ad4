/**
 * Cells in, times out: numbers, dates, weeks and months, and the periods between them. It may import {@code text}.
 */
@NullMarked
package org.episcope.estimation.time;

import org.jspecify.annotations.NullMarked;
