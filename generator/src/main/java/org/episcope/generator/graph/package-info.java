/**
 * The expression graph: immutable nodes, of which equal ones are one object, and walks over them. It imports no other
 * stage.
 */
@NullMarked
package org.episcope.generator.graph;

import org.jspecify.annotations.NullMarked;
