/**
 * The rows after the last of the data. It may import {@code run} and the packages below that.
 */
@NullMarked
package org.episcope.estimation.forecast;

import org.jspecify.annotations.NullMarked;
