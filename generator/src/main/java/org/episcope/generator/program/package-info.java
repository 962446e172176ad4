/**
 * Compiles designs into straight-line programs. Each shared subexpression is computed once, subexpressions that depend
 * on parameters alone are precomputed, and long kernels are split into parts that the JIT compiler accepts. This
 * package produces no Java source.
 */
@NullMarked
package org.episcope.generator.program;

import org.jspecify.annotations.NullMarked;
