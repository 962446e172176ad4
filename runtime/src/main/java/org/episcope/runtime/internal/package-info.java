/**
 * The machinery that generated classes extend: steppers, small dense kernels and snapshots. It is public only so that
 * generated code can reach it, and may change in any release.
 */
@NullMarked
package org.episcope.runtime.internal;

import org.jspecify.annotations.NullMarked;
