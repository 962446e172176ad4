/** Analyses a checked model: R0, equilibria, stability, observability and identifiability. It generates no code. */
@NullMarked
package org.episcope.generator.analysis;

import org.jspecify.annotations.NullMarked;
