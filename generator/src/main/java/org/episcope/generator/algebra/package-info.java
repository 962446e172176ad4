/**
 * Calculus and algebra on the graph, and the only package that imports Symja. Symja sees small pieces over synthetic
 * symbols, never a model's text or names.
 */
@NullMarked
package org.episcope.generator.algebra;

import org.jspecify.annotations.NullMarked;
