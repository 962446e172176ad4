/** The HTML reports. This package may import {@code fit}, {@code forecast} and the packages below those. */
@NullMarked
package org.episcope.estimation.report;

import org.jspecify.annotations.NullMarked;
