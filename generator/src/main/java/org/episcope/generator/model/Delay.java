package org.episcope.generator.model;

import java.util.List;
import org.episcope.generator.graph.Expr;

/**
 * An Erlang delay of a flow, written out as a chain of states that hold nobody.
 *
 * @param followed the positions of the flows that it delays: one, or one for each stage of a staged source
 * @param inflows for each of those, the position of the flow that copies it into the first state
 * @param balance what each state holds while the delayed rate equals the flow's own
 */
public record Delay(List<Integer> states, List<Integer> followed, List<Integer> inflows, Expr balance) {}
