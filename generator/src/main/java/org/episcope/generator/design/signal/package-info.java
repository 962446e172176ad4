/**
 * What the observers that follow continuous signals share: those signals, the states that they reach, and the places
 * where they show nothing. It imports no kind of observer.
 */
@NullMarked
package org.episcope.generator.design.signal;

import org.jspecify.annotations.NullMarked;
