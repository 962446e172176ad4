/**
 * What each generated class computes, as equations in the graph with no Java in them. A new kind of observer is a new
 * design here, with its base class in the runtime.
 */
@NullMarked
package org.episcope.generator.design;

import org.jspecify.annotations.NullMarked;
