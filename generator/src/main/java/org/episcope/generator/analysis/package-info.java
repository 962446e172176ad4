/** Answers questions about a checked model: R0, equilibria, and what its outputs can show. It generates no code. */
@NullMarked
package org.episcope.generator.analysis;

import org.jspecify.annotations.NullMarked;
