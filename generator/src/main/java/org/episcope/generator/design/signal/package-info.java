/**
 * Code that the high-gain, Luenberger and interval observers share: their measured signals, the states that they can
 * correct, and the points at which observability is lost. It imports no kind of observer.
 */
@NullMarked
package org.episcope.generator.design.signal;

import org.jspecify.annotations.NullMarked;
