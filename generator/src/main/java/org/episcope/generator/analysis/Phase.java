package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.episcope.generator.algebra.Enclosure;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Jump;
import org.episcope.runtime.internal.model.TimeLayout;
import org.episcope.runtime.internal.ode.TimeSwitches;

/**
 * A stretch of time between two switches or jumps.
 *
 * @param inside a time within it
 * @param causes the switches, and the times of the jumps, that begin it
 */
record Phase(double start, double inside, List<Expr> causes) {
    private static final int MOST = 40;
    private static final double HORIZON_DAYS = 36_525;

    /**
     * Returns the first phases of a model, from the time at which it is analysed. A model with no jumps and no switches
     * in time has one phase.
     */
    static List<Phase> of(AutonomousSystem system) {
        Graph graph = system.graph;
        List<Expr> switches = Walk.nodes(Lists.concat(system.rates, system.outputs())).stream()
                .filter(node -> Conditions.isSwitch(node) && node.uses(Role.TIME) && !node.uses(Role.STATE))
                .toList();
        Expr from = graph.variable(Role.SIGNAL, "from");
        Expr to = graph.variable(Role.SIGNAL, "to");
        Enclosure enclosure =
                new Enclosure(system.model.signs(List.of()), Map.of(graph.time(), new Enclosure.Interval(from, to)));
        List<Enclosure.Interval> ranges = switches.stream().map(enclosure::of).toList();
        double[] modes = new double[switches.size()];
        TimeSwitches finder = new TimeSwitches(modes, modes.length, (first, last, lowest, highest) -> {
            Memo<Double> values = Walk.evaluating(variable ->
                    variable.equals(from) ? first : variable.equals(to) ? last : system.values.apply(variable));
            Arrays.setAll(lowest, k -> values.apply(ranges.get(k).low()));
            Arrays.setAll(highest, k -> values.apply(ranges.get(k).high()));
        });
        double start = system.values.apply(graph.time());
        double horizon = start + HORIZON_DAYS / TimeLayout.days(system.model.timeUnit());
        List<Phase> phases = new ArrayList<>();
        for (double[] before = modes; start < horizon && phases.size() < MOST; before = modes.clone()) {
            double end = finder.lock(start, horizon);
            List<Expr> causes = new ArrayList<>();
            for (int k = 0; k < modes.length; k++) {
                if (modes[k] != before[k]) causes.add(switches.get(k));
            }
            for (Jump jump : system.model.jumps()) {
                if (!phases.isEmpty() && nextTime(system, jump, start - 1e-9) < start + 1e-9) causes.add(jump.time());
                end = Math.min(end, nextTime(system, jump, start + 1e-9));
            }
            phases.add(new Phase(start, start + Math.min(1e-3, (end - start) / 2), causes));
            start = end;
        }
        return phases;
    }

    private static double nextTime(AutonomousSystem system, Jump jump, double after) {
        double first = system.values.apply(jump.time());
        double period = system.values.apply(jump.period());
        if (first > after) return first;
        return period > 0 ? first + period * (Math.floor((after - first) / period) + 1) : Double.POSITIVE_INFINITY;
    }
}
