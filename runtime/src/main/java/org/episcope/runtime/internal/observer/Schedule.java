package org.episcope.runtime.internal.observer;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * What a model expects of the times of its rows.
 *
 * @param byWeekday the outputs that depend on the weekday of their row
 * @param missedJump gives the time of a jump that a start comes too late for, or minus infinity
 */
public record Schedule(List<String> byWeekday, DoubleUnaryOperator missedJump) {}
