/**
 * Predicts how precisely each target would be estimated under each candidate set of measurements, before any data are
 * collected.
 */
@NullMarked
package org.episcope.estimation.plan;

import org.jspecify.annotations.NullMarked;
