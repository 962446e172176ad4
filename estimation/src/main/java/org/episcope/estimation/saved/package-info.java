/**
 * The state file, and resuming a series from it. This package may import {@code fit}, {@code forecast} and the packages
 * below those.
 */
@NullMarked
package org.episcope.estimation.saved;

import org.jspecify.annotations.NullMarked;
