/** Cells in, times out: numbers, dates, weeks and months, and the periods between them. Not a supported API. */
@NullMarked
package org.episcope.estimation.time;

import org.jspecify.annotations.NullMarked;
