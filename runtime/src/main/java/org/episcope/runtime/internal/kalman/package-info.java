/**
 * The extended Kalman filter and its smoother. A {@code Belief} is one Gaussian, which {@code Prediction} moves in time
 * and {@code MeasurementUpdate} corrects; {@code Mixture} keeps a belief for each explanation of a surprising value. The
 * helpers reach generated code through {@code Kernels} and never see the filter. It imports no other kind of observer.
 */
@NullMarked
package org.episcope.runtime.internal.kalman;

import org.jspecify.annotations.NullMarked;
