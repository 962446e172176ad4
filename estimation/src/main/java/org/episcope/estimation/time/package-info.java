/**
 * Parses cells as times (numbers, dates, weeks and months), and infers the periods between them. This package may
 * import {@code text}.
 */
@NullMarked
package org.episcope.estimation.time;

import org.jspecify.annotations.NullMarked;
