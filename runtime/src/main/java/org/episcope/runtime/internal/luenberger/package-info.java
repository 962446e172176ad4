/**
 * The Luenberger observer, whose gains are given or come from pole placement. This package imports no other kind of
 * observer.
 */
@NullMarked
package org.episcope.runtime.internal.luenberger;

import org.jspecify.annotations.NullMarked;
