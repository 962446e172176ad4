/**
 * The state file, and going on with a series from it. It may import {@code fit}, {@code forecast} and the packages below those.
 */
@NullMarked
package org.episcope.estimation.saved;

import org.jspecify.annotations.NullMarked;
