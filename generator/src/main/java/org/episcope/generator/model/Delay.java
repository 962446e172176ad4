package org.episcope.generator.model;

import java.util.List;
import org.episcope.generator.graph.Expr;

/**
 * An Erlang delay, expanded into a chain of states that belong to no population.
 *
 * @param followed the indices of the flows and jumps that occur in the delayed expression
 * @param holdsPeople whether that expression is an unweighted sum of flows and jumps, so that whole individuals enter
 *     the chain
 * @param balance the steady-state value of each state of the chain, if the delayed expression stays at its current
 *     value
 */
public record Delay(List<Integer> states, List<Integer> followed, boolean holdsPeople, Expr balance) {}
