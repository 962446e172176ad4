/**
 * Designs in, straight-line programs out: each shared subexpression computed once, terms of parameters alone computed
 * ahead, and long kernels cut into parts that the JIT compiler accepts. There is no Java here.
 */
@NullMarked
package org.episcope.generator.program;

import org.jspecify.annotations.NullMarked;
