package org.episcope.estimation;

import java.util.List;
import java.util.Map;

/**
 * The numbers of one series as the file has them, in time order, with NaN where one is missing.
 *
 * @param times the values of the time column
 * @param inputs empty for an input that has no column
 */
@SuppressWarnings("ArrayRecordComponent") // Millions of numbers, never compared as a whole.
record Rows(
        double[] times, int[] lines, List<double[]> outputs, List<double[]> inputs, Map<String, double[]> parameters) {}
