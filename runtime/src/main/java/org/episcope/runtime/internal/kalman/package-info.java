/**
 * The extended Kalman filter and its smoother. A {@code Belief} is one Gaussian, which {@code Prediction} propagates in
 * time and {@code MeasurementUpdate} corrects. {@code Mixture} keeps one belief for each hypothesis about an outlying
 * value. The helper classes call generated code through {@code Kernels} and never refer to the filter class. This
 * package imports no other kind of observer.
 */
@NullMarked
package org.episcope.runtime.internal.kalman;

import org.jspecify.annotations.NullMarked;
