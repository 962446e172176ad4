/**
 * What each generated class computes, as equations in the graph with no Java in them. This package holds what all
 * kinds of observer share, and imports none of them.
 */
@NullMarked
package org.episcope.generator.design;

import org.jspecify.annotations.NullMarked;
