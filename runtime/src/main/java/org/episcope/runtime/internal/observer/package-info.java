/**
 * What the kinds of observer share: the clock, the checks on a row, rolling back, and the capabilities that a kind
 * may offer. It may import the model and the steppers.
 */
@NullMarked
package org.episcope.runtime.internal.observer;

import org.jspecify.annotations.NullMarked;
