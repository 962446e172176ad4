package org.episcope.generator.design.luenberger;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.episcope.generator.algebra.Observability;
import org.episcope.generator.algebra.RandomPoint;
import org.episcope.generator.algebra.SymbolicMatrix;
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
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Requirement;
import org.episcope.runtime.internal.luenberger.LuenbergerLayout;
import org.episcope.runtime.internal.observer.PointLayout;
import org.jspecify.annotations.Nullable;

/**
 * The observer z' = Az + b + G(y)z + K(y)(y − Cz) of Iggidr and Souza 2019, with K from poles or from {@code gain}
 * lines.
 */
final class LuenbergerDesign implements ObserverDesign {
    private final DesignBuilder builder;
    private final ObserverSpec spec;
    private final Measurements measurements;
    private final Diagnostics diagnostics;
    private final Graph graph;
    private final CorrectedStates corrected;
    private final List<Expr> measured;
    private boolean checksPoles;
    private @Nullable FusedLuenberger fused;

    LuenbergerDesign(DesignBuilder builder, ObserverSpec spec, Diagnostics diagnostics) {
        this.builder = builder;
        this.spec = spec;
        measurements = new Measurements(builder, spec);
        this.diagnostics = diagnostics;
        graph = builder.graph;
        corrected = CorrectedStates.of(builder, spec, measurements);
        measured = measurements.outputs.stream().map(Output::measured).toList();
    }

    @Override
    public LuenbergerLayout write() {
        LinearForm form = LinearForm.of(builder, spec, measurements, corrected);
        RandomPoint point = new RandomPoint(valuesAt(Map.of()));
        Observability seen = Observability.frozen(form.matrix(), form.outputs(), point);
        corrected.require(seen, builder, spec, diagnostics);
        ObserverSpec.Poles poles = spec.poles();
        if (poles != null) checkPoles(poles);
        Optional<List<List<Expr>>> gains = poles == null
                ? Optional.of(explicitGains())
                : PoleFormula.of(form, seen.indices(), poles.values(), point);
        if (poles != null && corrected.names().size() <= Singularities.MOST_STATES) {
            for (int j = 0; j < measured.size(); j++)
                warnOfInfiniteGains(form, seen.indices(), gains.orElse(List.of()), j, poles);
        }
        KernelBuilder system = ofSignals("computeSystem");
        putEntries(system, "matrix", "M", form.matrix(), corrected.names(), corrected.names());
        putEntries(system, "outputMatrix", "C", form.outputs(), measurements.names(), corrected.names());
        for (int k = 0; poles != null && k < poles.values().size(); k++)
            system.puts(
                    "poles",
                    k,
                    "pole " + (k + 1),
                    builder.resolve(poles.values().get(k)));
        gains.ifPresent(rows ->
                putEntries(ofSignals("computeGains"), "gains", "K", rows, corrected.names(), measurements.names()));
        dynamics(form, gains.orElse(List.of()));
        builder.settings();
        return new LuenbergerLayout(
                new PointLayout(corrected.positions(), seen.indices(), measurements.layout()),
                poles != null,
                gains.isEmpty(),
                checksPoles);
    }

    @Override
    public Optional<FusedUpdate.Form> fusedForm() {
        return Optional.ofNullable(fused);
    }

    private KernelBuilder ofSignals(String method) {
        return builder.kernel(method).reads("seen", measured).reads("states", builder.states);
    }

    /**
     * Writes the nonzero entries of a matrix, row by row. For the gains it writes the zeros too, so that the kernel is
     * always generated and overrides the runtime's own computation of the gains.
     */
    private void putEntries(
            KernelBuilder kernel,
            String array,
            String symbol,
            List<List<Expr>> matrix,
            List<String> rows,
            List<String> columns) {
        for (int i = 0; i < rows.size(); i++) {
            for (int j = 0; j < columns.size(); j++) {
                Expr entry = matrix.get(i).get(j);
                String label = symbol + "(" + rows.get(i) + ", " + columns.get(j) + ")";
                if (!entry.is(0) || array.equals("gains"))
                    kernel.puts(array, i * columns.size() + j, label, builder.resolve(entry));
            }
        }
    }

    /**
     * Returns a function that evaluates expressions at the declared state. The signals in {@code given} have the given
     * values, and every other signal has the value of its output at that state.
     */
    private Memo<Double> valuesAt(Map<Expr, Double> given) {
        Memo<Double> typical = builder.model.typicalValues(spec.parameters());
        Map<Expr, Double> signals = Walk.pairs(measured, typical.applyAll(measurements.functions));
        signals.putAll(given);
        return Walk.evaluating(
                variable -> signals.containsKey(variable) ? signals.get(variable) : typical.apply(variable));
    }

    /**
     * Warns if the gains become infinite at some value of an output. The search runs from 0 to the output's value with
     * each state at the top of its range, or equal to the whole population if that range is unbounded.
     */
    private void warnOfInfiniteGains(
            LinearForm form, List<Integer> indices, List<List<Expr>> gains, int output, ObserverSpec.Poles poles) {
        Expr signal = measured.get(output);
        Memo<Double> typical = valuesAt(Map.of());
        double everyone = Singularities.totalSize(builder, typical);
        double limit = 0;
        for (int k = 0; k < corrected.names().size(); k++) {
            double top = typical.apply(
                    builder.model.states().get(corrected.positions().get(k)).high());
            limit += Math.abs(typical.apply(form.outputs().get(output).get(k)))
                    * (Double.isFinite(top) ? top : everyone);
        }
        DoubleFunction<Memo<Double>> at =
                value -> Walk.evaluating(variable -> variable.equals(signal) ? value : typical.apply(variable));
        Singularities.firstZero(
                        value -> Singularities.determinant(form.matrix(), form.outputs(), indices, at.apply(value)),
                        limit)
                .ifPresent(zero -> {
                    DoubleUnaryOperator largest = distance -> gains.stream()
                            .flatMap(List::stream)
                            .mapToDouble(gain ->
                                    Math.abs(at.apply(zero * (1 + distance)).apply(gain)))
                            .max()
                            .orElse(1 / distance);
                    // Poles that depend on the signal can cancel the vanishing divisor, and the gains then stay finite.
                    if (!(largest.applyAsDouble(1e-7) > 10 * largest.applyAsDouble(1e-4))) return;
                    diagnostics.warning(
                            Code.POLES,
                            poles.position(),
                            "the gains of observer `" + spec.name() + "` are infinite where `" + signal.name() + "` is "
                                    + Formula.number(new BigDecimal(zero)
                                            .round(new MathContext(4))
                                            .doubleValue())
                                    + " at the declared values, since no gain can place these poles there",
                            "if the data come near that value, use `gain` lines or an `ekf`");
                });
    }

    private void checkPoles(ObserverSpec.Poles poles) {
        if (poles.values().size() != corrected.names().size()) {
            throw new Refusal(
                    Code.POLES,
                    poles.position(),
                    "observer `" + spec.name() + "` corrects "
                            + corrected.names().size() + " states, " + Diagnostics.quote(corrected.names())
                            + ", so it needs as many poles, not "
                            + poles.values().size(),
                    "");
        }
        for (int k = 0; k < poles.values().size(); k++) {
            Expr pole = poles.values().get(k);
            double value = valuesAt(Map.of()).apply(pole);
            if (!(value < 0))
                throw new Refusal(
                        Code.POLES,
                        poles.position(),
                        "pole " + (k + 1) + " is " + Formula.number(value) + " at the declared values",
                        "every pole must be negative");
            if (pole.usesOnly(Role.PARAMETER)) {
                builder.requirements.add(new Requirement(
                        poles.position(), pole.negate().plus(-1e-300), "pole " + (k + 1) + " must be negative"));
            } else if (!builder.signs.neverPositive(pole)) {
                checksPoles = true;
            }
        }
    }

    private List<List<Expr>> explicitGains() {
        List<List<Expr>> gains = corrected.names().stream()
                .<List<Expr>>map(unused -> new ArrayList<>(Collections.nCopies(measured.size(), graph.zero())))
                .toList();
        for (ObserverSpec.Gain gain : spec.gains()) {
            int row = corrected.variables().indexOf(gain.target());
            if (row < 0)
                throw new Refusal(
                        Code.SETTING,
                        spec.position(),
                        "`" + gain.target() + "` cannot affect the outputs, so no gain can correct it",
                        "remove its `gain` line");
            gains.get(row).set(gain.measure(), gain.value());
        }
        return gains;
    }

    /**
     * Writes the observer's equations. A missing measurement is replaced by its estimate, so that without any data the
     * observer simply simulates the model.
     */
    private void dynamics(LinearForm form, List<List<Expr>> gains) {
        Expr correcting = builder.field("gainsAreOn", "correcting");
        Expr size = builder.field("stateSize", "state size");
        List<Expr> seen = new ArrayList<>();
        List<Expr> innovations = new ArrayList<>();
        for (int j = 0; j < measured.size(); j++) {
            Expr signal = measurements.given(j).ifPositive(measurements.signals.get(j), measurements.functions.get(j));
            seen.add(graph.label(
                    builder.signs.neverNegative(measured.get(j)) ? signal.max(graph.zero()) : signal,
                    measured.get(j).name()));
            innovations.add(graph.label(
                    signal.minus(measurements.functions.get(j)), measured.get(j).name() + " innovation"));
        }
        List<Expr> rates = new ArrayList<>(builder.model.rates());
        Map<Expr, Expr> inRange = new HashMap<>();
        builder.model
                .states()
                .forEach(state -> inRange.put(
                        state.variable(), state.variable().max(state.low()).min(state.high())));
        corrected.carried().forEach(i -> rates.set(i, Walk.replacing(inRange).apply(rates.get(i))));
        for (int k = 0; k < corrected.names().size(); k++) {
            Expr correction = gains.isEmpty()
                    ? graph.zero()
                    : correcting.ifPositive(SymbolicMatrix.dot(gains.get(k), innovations), graph.zero());
            rates.set(corrected.positions().get(k), form.rates().get(k).plus(correction));
            for (int j = 0; j < measured.size() && !gains.isEmpty(); j++)
                builder.formula(
                        "gain " + corrected.names().get(k) + " from " + measured.get(j),
                        gains.get(k).get(j));
        }
        List<Expr> variables = Lists.concat(builder.states, measurements.copies);
        List<Expr> all = Lists.concat(
                builder.resolve(Walk.replacing(Walk.pairs(measured, seen)).applyAll(rates)), measurements.copyRates());
        builder.switches.lock(variables, all);
        builder.kernel("computeDynamics").reads("variables", variables).fillsRates(variables, all);
        measurements.writePointKernels(variables);
        builder.kernel("computeInnovations")
                .reads("variables", variables)
                .fills("seen", measurements.names(), builder.resolve(seen))
                .fills("innovations", measurements.names(), builder.resolve(innovations));
        if (!gains.isEmpty() && !checksPoles) fused = new FusedLuenberger(variables, all, correcting, size);
    }
}
