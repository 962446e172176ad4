/** Runs an observer over a series and its forecast, and mixes the runs over draws of the uncertain parameters. */
@NullMarked
package org.episcope.estimation.estimate;

import org.jspecify.annotations.NullMarked;
