/** The design of the Luenberger (pole-placement) observer. It imports no other kind of observer. */
@NullMarked
package org.episcope.generator.design.luenberger;

import org.jspecify.annotations.NullMarked;
