/** Says how well each target would be known under each plan of measurement, before any data exist. */
@NullMarked
package org.episcope.estimation.plan;

import org.jspecify.annotations.NullMarked;
