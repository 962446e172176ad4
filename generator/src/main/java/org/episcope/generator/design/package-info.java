/**
 * Derives what each generated class computes, as equations in the expression graph and not yet as Java. This package
 * holds the code that all kinds of observer share, and imports none of the packages of those kinds.
 */
@NullMarked
package org.episcope.generator.design;

import org.jspecify.annotations.NullMarked;
