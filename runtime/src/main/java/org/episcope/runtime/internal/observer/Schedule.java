package org.episcope.runtime.internal.observer;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * The features of a model that constrain the times of its rows and of its start.
 *
 * @param byWeekday the outputs that depend on the weekday of their row
 * @param missedJump given a start time, returns the time of a jump that falls before it, or minus infinity
 */
public record Schedule(List<String> byWeekday, DoubleUnaryOperator missedJump) {}
