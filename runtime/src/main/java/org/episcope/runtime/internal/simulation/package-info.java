/**
 * The base of a generated model class, and its solutions. It may import the model and the steppers.
 */
@NullMarked
package org.episcope.runtime.internal.simulation;

import org.jspecify.annotations.NullMarked;
