package org.episcope.runtime.internal.model;

import java.util.List;

/**
 * A model's inputs.
 *
 * @param held the positions of those that keep each value until the next
 * @param counted the positions of those whose values are amounts over a period
 */
public record InputLayout(List<String> names, List<Integer> held, List<Integer> counted) {}
