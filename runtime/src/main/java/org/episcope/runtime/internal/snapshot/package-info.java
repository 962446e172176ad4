/**
 * The arrays that make up an observer's state, and their stored form. It imports nothing else.
 */
@NullMarked
package org.episcope.runtime.internal.snapshot;

import org.jspecify.annotations.NullMarked;
