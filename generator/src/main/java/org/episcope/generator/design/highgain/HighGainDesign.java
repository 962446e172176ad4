package org.episcope.generator.design.highgain;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.Observability;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.algebra.TimeDerivatives;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.FusedUpdate;
import org.episcope.generator.design.KernelBuilder;
import org.episcope.generator.design.Lists;
import org.episcope.generator.design.ObserverDesign;
import org.episcope.generator.design.Refusal;
import org.episcope.generator.design.signal.CorrectedStates;
import org.episcope.generator.design.signal.Measurements;
import org.episcope.generator.design.signal.Singularities;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.runtime.internal.highgain.HighGainLayout;
import org.episcope.runtime.internal.observer.PointLayout;
import org.jspecify.annotations.Nullable;

/**
 * Designs the high-gain observer and its Kalman form (Diouf, Iggidr and Souza 2019), in the coordinates z of the
 * observability map ψ. Besides the usual correction, the equations have a term −θ(z − ψ(x)), where x is the clamped
 * inverse of z. That term pulls z back to values that correspond to states within their ranges. Without it, the
 * estimate can get stuck at the end of a range.
 */
final class HighGainDesign implements ObserverDesign {
    /**
     * The most derivatives of one output. The gains grow as θ to this power, and no data determine more derivatives.
     */
    private static final int LONGEST_CHAIN = 20;

    private final DesignBuilder builder;
    private final ObserverSpec spec;
    private final Measurements measurements;
    private final Diagnostics diagnostics;
    private final Graph graph;
    private final CorrectedStates corrected;
    private final List<Expr> rates;
    private final List<Expr> functions;
    private final List<Expr> copyRates;
    private final Expr theta;
    private final List<Expr> map = new ArrayList<>();
    private final List<Expr> tops = new ArrayList<>();
    private final List<Expr> z = new ArrayList<>();
    private final boolean isKalmanForm;
    private @Nullable FusedHighGain fused;

    HighGainDesign(DesignBuilder builder, ObserverSpec spec, Diagnostics diagnostics) {
        this.builder = builder;
        this.spec = spec;
        measurements = new Measurements(builder, spec);
        this.diagnostics = diagnostics;
        graph = builder.graph;
        corrected = CorrectedStates.of(builder, spec, measurements);
        // The observability map contains time derivatives, so the switches must be replaced by their modes before the
        // equations are differentiated.
        List<Expr> plain = Stream.of(
                        builder.model.rates(), measurements.functions, measurements.copyRates(), measurements.signals)
                .flatMap(List::stream)
                .map(builder::resolve)
                .toList();
        List<Expr> locked = builder.switches.lock(Lists.concat(builder.states, measurements.copies), plain);
        int size = builder.states.size();
        rates = locked.subList(0, size);
        functions = locked.subList(size, size + measurements.functions.size());
        copyRates = locked.subList(size + functions.size(), size + functions.size() + measurements.copies.size());
        theta = spec.setting(HighGainKind.THETA);
        isKalmanForm = spec.kind().equals(HighGainKind.HIGH_GAIN_EKF.syntax());
    }

    @Override
    public HighGainLayout write() {
        List<Integer> indices = deriveMap();
        warnIfSingular();
        writeMap();
        Expr size = builder.field("stateSize", "state size");
        Map<Expr, Expr> last = Walk.pairs(
                corrected.variables(),
                builder.field(
                        "lastCorrected",
                        corrected.names().stream().map(name -> "last " + name).toList()));
        ClampedInverse clamped = new ClampedInverse(builder, size);
        Optional<Map<Expr, Expr>> inverse = clamped.of(map, z, last);
        inverse.ifPresent(states -> {
            KernelBuilder kernel = builder.kernel("computeInverse").reads("coordinates", z);
            states.forEach((state, value) -> kernel.puts("states", builder.states.indexOf(state), state.name(), value));
        });
        List<Expr> variables = Lists.concat(
                Lists.concat(
                        z, corrected.carried().stream().map(builder.states::get).toList()),
                measurements.copies);
        builder.kernel("computeDynamics")
                .reads("variables", variables)
                .fillsRates(variables, Walk.replacing(inverse.orElse(last)).applyAll(dynamics(indices, theta)));
        if (!isKalmanForm && inverse.isPresent()) {
            List<Expr> inside = Walk.replacing(clamped.unclamped).applyAll(dynamics(indices, graph.zero()));
            fused = new FusedHighGain(builder, variables, inside, clamped, corrected.carried(), last, size);
        }
        List<Expr> coasting = Lists.concat(builder.states, measurements.copies);
        builder.kernel("computeCoasting")
                .reads("states", coasting)
                .fillsRates(coasting, Lists.concat(rates, copyRates));
        measurements.writePointKernels(variables);
        builder.settings()
                .puts("settings", HighGainLayout.THETA, "theta", theta)
                .puts("settings", HighGainLayout.Q, "q", spec.setting(HighGainKind.Q, graph.one()))
                .puts("settings", HighGainLayout.R, "r", spec.setting(HighGainKind.R, graph.one()));
        return new HighGainLayout(
                new PointLayout(corrected.positions(), indices, measurements.layout()),
                corrected.carried(),
                Influence.infected(builder.model, measurements.functions),
                inverse.isPresent(),
                isKalmanForm);
    }

    @Override
    public Optional<FusedUpdate.Form> fusedForm() {
        return Optional.ofNullable(fused);
    }

    private void writeMap() {
        List<String> coordinates = z.stream().map(Expr::name).toList();
        builder.kernel("computeMap").reads("states", builder.states).fills("coordinates", coordinates, map);
        List<SortedMap<Integer, Expr>> gradients = Calculus.jacobian(Lists.concat(map, tops), corrected.variables());
        builder.kernel("computeMapJacobian")
                .reads("states", builder.states)
                .fillsDense("jacobian", gradients.subList(0, map.size()), coordinates, corrected.names())
                .fillsDense(
                        "topGradients",
                        gradients.subList(map.size(), gradients.size()),
                        measurements.names().stream()
                                .map(name -> "top derivative of " + name)
                                .toList(),
                        corrected.names());
    }

    private void warnIfSingular() {
        if (map.size() > Singularities.MOST_STATES) return;
        List<List<Expr>> jacobian =
                SymbolicMatrix.dense(graph, Calculus.jacobian(map, corrected.variables()), map.size());
        if (!Singularities.turnsSingular(builder, jacobian, builder.model.typicalValues(spec.parameters()))) return;
        diagnostics.warning(
                Code.UNOBSERVABLE,
                spec.position(),
                "the observability map of observer `" + spec.name()
                        + "` is singular inside the states' ranges, so two states can give the same outputs, and the estimate may settle on the wrong one or be lost",
                "try several initial estimates, narrow the ranges, measure another output, or use an `ekf`");
    }

    private List<Integer> deriveMap() {
        Map<Expr, Expr> system = Walk.pairs(
                corrected.variables(),
                corrected.positions().stream().map(rates::get).toList());
        Observability seen = Observability.of(
                        system, functions, builder.model.typicalValues(spec.parameters()), Long.MAX_VALUE)
                .orElseThrow();
        corrected.require(seen, builder, spec, diagnostics);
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
                builder.formula("z" + map.size(), map.get(map.size() - 1));
            }
            tops.add(length == 0 ? graph.zero() : derivatives.of(functions.get(j), length));
        }
        return seen.indices();
    }

    /** Returns the variables' rates of change. {@code pull} is the coefficient of the term −(z − ψ(x)). */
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
                if (!isKalmanForm) {
                    Expr gain = theta.power(k).times(binomial);
                    Expr innovation = measurements
                            .given(j)
                            .ifPositive(
                                    builder.resolve(measurements.signals.get(j)).minus(z.get(first)), graph.zero());
                    builder.formula("gain of " + z.get(at).name(), gain);
                    rate = rate.plus(gain.times(
                            graph.label(innovation, measurements.names().get(j) + " innovation")));
                }
                dynamics.add(rate);
            }
        }
        corrected.carried().forEach(i -> dynamics.add(rates.get(i)));
        dynamics.addAll(copyRates);
        return dynamics;
    }
}
