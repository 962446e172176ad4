/**
 * The expression graph and its traversals. Nodes are immutable, and equal expressions are the same object. This package
 * imports no other stage of the compiler.
 */
@NullMarked
package org.episcope.generator.graph;

import org.jspecify.annotations.NullMarked;
