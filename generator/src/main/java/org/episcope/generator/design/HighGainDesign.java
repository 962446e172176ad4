package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.Observability;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.algebra.TimeDerivatives;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.Kind;
import org.episcope.generator.model.ObserverSpec;

/**
 * The high-gain observer and its Kalman form (Diouf, Iggidr and Souza 2019), in the coordinates z of the observability
 * map ψ. Besides the correction, −θ(z − ψ(x)) draws z back to the image of the states' ranges, x being the clamped
 * inverse; without it the estimate can stick at an edge.
 */
final class HighGainDesign {
    /** The gains grow as θ to this power, and no data support so many derivatives. */
    private static final int LONGEST_CHAIN = 20;

    private final Draft draft;
    private final ObserverSpec spec;
    private final Measurements measurements;
    private final Diagnostics diagnostics;
    private final Graph graph;
    private final Corrected corrected;
    private final List<Expr> rates;
    private final Expr theta;
    private final List<Expr> map = new ArrayList<>();
    private final List<Expr> tops = new ArrayList<>();
    private final List<Expr> z = new ArrayList<>();

    HighGainDesign(Draft draft, ObserverSpec spec, Measurements measurements, Diagnostics diagnostics) {
        this.draft = draft;
        this.spec = spec;
        this.measurements = measurements;
        this.diagnostics = diagnostics;
        graph = draft.graph;
        corrected = Corrected.of(draft, spec, measurements);
        rates = draft.resolve(draft.model.rates());
        theta = Objects.requireNonNull(spec.settings().get("theta"));
    }

    void write() {
        List<Integer> indices = deriveMap();
        warnIfFolded();
        List<String> coordinates = z.stream().map(Expr::name).toList();
        draft.kernel("Map", draft.states, new Kernel.Results().addAll("%s", coordinates, map));
        draft.kernel(
                "MapJacobian",
                draft.states,
                Draft.dense(
                        Calculus.jacobian(Draft.concat(map, tops), corrected.variables()),
                        Draft.concat(
                                coordinates,
                                measurements.names().stream()
                                        .map(name -> "top of " + name)
                                        .toList()),
                        corrected.names()));
        Expr size = draft.extraSignal("state size");
        Map<Expr, Expr> last = Walk.pairs(
                corrected.variables(),
                corrected.names().stream()
                        .map(name -> draft.extraSignal("last " + name))
                        .toList());
        ClampedInverse clamped = new ClampedInverse(draft, size);
        Optional<Map<Expr, Expr>> inverse = clamped.of(map, z, last);
        inverse.ifPresent(states -> {
            Kernel.Results results = new Kernel.Results();
            states.forEach((state, value) -> results.put(draft.states.indexOf(state), state.name(), value));
            draft.kernel("Inverse", z, results);
            draft.table("closedInverse", List.of(1));
        });
        List<Expr> variables = Draft.concat(
                Draft.concat(
                        z, corrected.carried().stream().map(draft.states::get).toList()),
                measurements.shadows);
        List<Expr> dynamics = dynamics(indices, theta);
        draft.kernel(
                "Dynamics",
                variables,
                new Kernel.Results()
                        .addAll(
                                "%s'",
                                variables.stream().map(Expr::name).toList(),
                                Walk.replacing(inverse.orElse(last)).applyAll(dynamics)));
        if (spec.kind() == Kind.HIGH_GAIN && inverse.isPresent())
            writeQuickUpdate(variables, dynamics(indices, graph.zero()), clamped, last, size);
        List<Expr> coasting = Draft.concat(draft.states, measurements.shadows);
        draft.kernel(
                "Coasting",
                coasting,
                new Kernel.Results()
                        .addAll(
                                "%s'",
                                coasting.stream().map(Expr::name).toList(),
                                Draft.concat(rates, measurements.shadowRates())));
        measurements.writePointKernels(variables);
        draft.table("infected", Influence.infected(draft.model, measurements.functions));
        draft.settings(
                List.of("theta", "q", "r"),
                List.of(
                        theta,
                        spec.settings().getOrDefault("q", graph.one()),
                        spec.settings().getOrDefault("r", graph.one())));
    }

    /** Inside the ranges no clamp acts, and z is ψ(x), so nothing draws it back. */
    private void writeQuickUpdate(
            List<Expr> variables, List<Expr> dynamics, ClampedInverse inverse, Map<Expr, Expr> last, Expr size) {
        Memo<Expr> inZ = Walk.replacing(inverse.unclamped);
        QuickUpdate.of(draft, spec, inZ.applyAll(dynamics)).ifPresent(quick -> {
            quick.followSignals();
            quick.requireAudible(size);
            quick.requireAtEachStage(inverse.inside);
            List<Expr> next = quick.step(variables, inZ.applyAll(dynamics)).values();
            quick.requireAt(1, variables, next, inverse.inside);
            List<Expr> states = quick.at(1, variables, next, inZ.applyAll(draft.states));
            corrected
                    .carried()
                    .forEach(i -> quick.requireInRange(
                            states.get(i), draft.model.states().get(i)));
            last.forEach((state, signal) -> quick.assign(signal, states.get(draft.states.indexOf(state))));
            quick.finish(variables, next, new Kernel.Results().addAll("%s", draft.stateNames, states));
        });
    }

    private void warnIfFolded() {
        if (map.size() > BlindSpots.MOST_STATES) return;
        List<List<Expr>> jacobian =
                SymbolicMatrix.dense(graph, Calculus.jacobian(map, corrected.variables()), map.size());
        if (!BlindSpots.folds(draft, jacobian, draft.model.typicalValues(spec.parameters()))) return;
        diagnostics.warning(
                Code.UNOBSERVABLE,
                spec.position(),
                "the map of observer `" + spec.name()
                        + "` is singular inside the states' ranges, so two states can give the same outputs, and the estimate may settle on the wrong one or be lost",
                "try several first guesses, narrow the ranges, measure another output, or use an `ekf`");
    }

    private List<Integer> deriveMap() {
        List<Expr> functions = draft.resolve(measurements.functions);
        Map<Expr, Expr> system = Walk.pairs(
                corrected.variables(),
                corrected.positions().stream().map(rates::get).toList());
        Observability seen = Observability.of(
                        system, functions, draft.model.typicalValues(spec.parameters()), Long.MAX_VALUE)
                .orElseThrow();
        corrected.require(
                seen,
                draft,
                spec,
                diagnostics,
                "measure one of them too, or use an `ekf`, which leans on its first guess where the data are silent");
        if (Collections.max(seen.indices()) > LONGEST_CHAIN) {
            throw new Refusal(
                    Code.TOO_LARGE,
                    spec.position(),
                    "observer `" + spec.name() + "` would need more than " + LONGEST_CHAIN
                            + " derivatives of one output",
                    "measure more outputs, or use an `ekf`");
        }
        TimeDerivatives<Expr> derivatives = TimeDerivatives.symbolic(graph, system);
        for (int j = 0; j < functions.size(); j++) {
            int length = seen.indices().get(j);
            for (int k = 0; k < length; k++) {
                map.add(derivatives.of(functions.get(j), k));
                z.add(graph.variable(Role.AUXILIARY, "z" + map.size()));
                draft.formula("z" + map.size(), map.get(map.size() - 1));
            }
            tops.add(length == 0 ? graph.zero() : derivatives.of(functions.get(j), length));
        }
        return seen.indices();
    }

    /** Returns the variables' rates; {@code pull} is how fast z is drawn back to the image of the ranges. */
    private List<Expr> dynamics(List<Integer> indices, Expr pull) {
        List<Expr> dynamics = new ArrayList<>();
        for (int j = 0; j < indices.size(); j++) {
            int first = dynamics.size();
            int length = indices.get(j);
            double binomial = 1;
            for (int k = 1; k <= length; k++) {
                int at = first + k - 1;
                Expr rate = (k < length ? z.get(at + 1) : tops.get(j))
                        .minus(pull.times(z.get(at).minus(map.get(at))));
                binomial = binomial * (length - k + 1) / k;
                if (spec.kind() == Kind.HIGH_GAIN) {
                    Expr gain = theta.power(k).times(binomial);
                    Expr miss = measurements
                            .given(j)
                            .ifPositive(
                                    draft.resolve(measurements.signals.get(j)).minus(z.get(first)), graph.zero());
                    draft.formula("gain of " + z.get(at).name(), gain);
                    rate = rate.plus(
                            gain.times(graph.label(miss, measurements.names().get(j) + " miss")));
                }
                dynamics.add(rate);
            }
        }
        corrected.carried().forEach(i -> dynamics.add(rates.get(i)));
        dynamics.addAll(measurements.shadowRates());
        return dynamics;
    }
}
