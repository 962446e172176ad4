package org.episcope.runtime.internal.model;

import java.util.List;

/**
 * What a model asks of a table beyond its columns.
 *
 * @param optionalOutputs the outputs that a table may lack
 * @param parameters those that a table gives a value
 * @param sources for each of them, what it is given, such as {@code first(cases)}
 */
public record TableLayout(List<String> optionalOutputs, List<String> parameters, List<String> sources) {}
