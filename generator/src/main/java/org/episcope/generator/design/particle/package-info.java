/** The design of the particle filter, and of the stochastic simulation. It imports no other kind of observer. */
@NullMarked
package org.episcope.generator.design.particle;

import org.jspecify.annotations.NullMarked;
