package org.episcope.generator.model;

import java.util.List;
import org.episcope.generator.graph.Expr;

/**
 * An Erlang delay, written out as a chain of states that belong to no population.
 *
 * @param followed the positions of the flows and jumps in the expression that it delays
 * @param holdsPeople whether that expression is a plain sum of those, so that whole people enter the chain
 * @param balance what each state holds while the delayed value equals the present one
 */
public record Delay(List<Integer> states, List<Integer> followed, boolean holdsPeople, Expr balance) {}
