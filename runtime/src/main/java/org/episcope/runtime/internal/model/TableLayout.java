package org.episcope.runtime.internal.model;

import java.util.List;

/**
 * The model's declarations about its data table, other than the names of the columns.
 *
 * @param optionalOutputs the outputs that a table may lack
 * @param parameters the parameters whose values are taken from the table
 * @param sources for each such parameter, the expression that gives its value, such as {@code first(cases)}
 */
public record TableLayout(List<String> optionalOutputs, List<String> parameters, List<String> sources) {}
