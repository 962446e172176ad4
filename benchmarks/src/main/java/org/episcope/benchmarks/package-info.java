/**
 * Benchmarks, and the alternative implementations that they compare with the generated code. {@code benchmarks/run}
 * runs them. The tests only check that the implementations agree.
 */
@NullMarked
package org.episcope.benchmarks;

import org.jspecify.annotations.NullMarked;
