/**
 * The design of the observer whose gains place poles. It imports no other kind of observer.
 */
@NullMarked
package org.episcope.generator.design.luenberger;

import org.jspecify.annotations.NullMarked;
