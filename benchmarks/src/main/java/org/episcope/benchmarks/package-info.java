/** Benchmarks, and the peers that they compare with. {@code benchmarks/run} runs them; the tests only check that the peers agree. */
@NullMarked
package org.episcope.benchmarks;

import org.jspecify.annotations.NullMarked;
