package org.episcope.runtime.internal.model;

/**
 * The lengths of the arrays that only generated methods use.
 *
 * @param constants the number of subexpressions that depend only on parameters, and so are precomputed
 * @param workspace the values that pass from one part of a long method to the next
 */
public record ArraySizes(int constants, int workspace) {}
