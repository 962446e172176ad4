/** A whole estimate: a run with its forecast, mixed over what is not known of the parameters. */
@NullMarked
package org.episcope.estimation.estimate;

import org.jspecify.annotations.NullMarked;
