package org.episcope.generator.design;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.episcope.generator.algebra.Observability;
import org.episcope.generator.algebra.RandomPoint;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Requirement;

/** The observer z' = Az + b + G(y)z + K(y)(y − Cz) of Iggidr and Souza 2019, with K from poles or from {@code gain} lines. */
final class LuenbergerDesign {
    private final Draft draft;
    private final ObserverSpec spec;
    private final Measurements measurements;
    private final Diagnostics diagnostics;
    private final Graph graph;
    private final Corrected corrected;
    private final List<Expr> measured;
    private boolean checksPoles;

    LuenbergerDesign(Draft draft, ObserverSpec spec, Measurements measurements, Diagnostics diagnostics) {
        this.draft = draft;
        this.spec = spec;
        this.measurements = measurements;
        this.diagnostics = diagnostics;
        graph = draft.graph;
        corrected = Corrected.of(draft, spec, measurements);
        measured = measurements.outputs.stream().map(Output::measured).toList();
    }

    void write() {
        LinearForm form = LinearForm.of(draft, spec, measurements, corrected);
        RandomPoint point = new RandomPoint(valuesAt(Map.of()));
        Observability seen = Observability.frozen(form.matrix(), form.outputs(), point);
        corrected.require(
                seen,
                draft,
                spec,
                diagnostics,
                "measure one of them too, or use an `ekf`, which leans on its first guess where the data are silent");
        ObserverSpec.Poles poles = spec.poles();
        if (poles != null) checkPoles(poles);
        Optional<List<List<Expr>>> gains = poles == null
                ? Optional.of(explicitGains())
                : PoleFormula.of(form, seen.indices(), poles.values(), point);
        if (gains.isEmpty()) draft.table("placesNumerically", List.of(1));
        if (poles != null && corrected.names().size() <= BlindSpots.MOST_STATES) {
            for (int j = 0; j < measured.size(); j++)
                warnOfBlindSpot(form, seen.indices(), gains.orElse(List.of()), j, poles);
        }
        draft.table("poles", List.of(poles == null ? 0 : 1));
        List<Expr> arguments = Draft.concat(measured, draft.states);
        Kernel.Results system =
                entries("M", form.matrix(), corrected.names(), corrected.names(), new Kernel.Results(), 0);
        int size = corrected.names().size();
        entries("C", form.outputs(), measurements.names(), corrected.names(), system, size * size);
        for (int k = 0; poles != null && k < size; k++)
            system.put(
                    size * (size + measured.size()) + k,
                    "pole " + (k + 1),
                    draft.resolve(poles.values().get(k)));
        draft.kernel("System", arguments, system);
        gains.ifPresent(rows -> draft.kernel(
                "Gains",
                arguments,
                entries("K", rows, corrected.names(), measurements.names(), new Kernel.Results(), 0)));
        dynamics(form, gains.orElse(List.of()));

        draft.settings(List.of(), List.of());
    }

    private Kernel.Results entries(
            String name,
            List<List<Expr>> matrix,
            List<String> rows,
            List<String> columns,
            Kernel.Results results,
            int offset) {
        for (int i = 0; i < rows.size(); i++) {
            for (int j = 0; j < columns.size(); j++) {
                Expr entry = matrix.get(i).get(j);
                if (!entry.is(0) || name.equals("K"))
                    results.put(
                            offset + i * columns.size() + j,
                            name + "(" + rows.get(i) + ", " + columns.get(j) + ")",
                            draft.resolve(entry));
            }
        }
        return results;
    }

    /** Returns the values at the declared state, with the given signals, and each other one at its output there. */
    private Memo<Double> valuesAt(Map<Expr, Double> given) {
        Memo<Double> typical = draft.model.typicalValues(spec.parameters());
        Map<Expr, Double> signals = Walk.pairs(measured, typical.applyAll(measurements.functions));
        signals.putAll(given);
        return Walk.evaluating(
                variable -> signals.containsKey(variable) ? signals.get(variable) : typical.apply(variable));
    }

    /** Looks from 0 up to what the output would be if each of its states held everyone, or were at the top of its range. */
    private void warnOfBlindSpot(
            LinearForm form, List<Integer> indices, List<List<Expr>> gains, int output, ObserverSpec.Poles poles) {
        Expr signal = measured.get(output);
        Memo<Double> typical = valuesAt(Map.of());
        double everyone = BlindSpots.everyone(draft, typical);
        double limit = 0;
        for (int k = 0; k < corrected.names().size(); k++) {
            double top = typical.apply(
                    draft.model.states().get(corrected.positions().get(k)).high());
            limit += Math.abs(typical.apply(form.outputs().get(output).get(k)))
                    * (Double.isFinite(top) ? top : everyone);
        }
        DoubleFunction<Memo<Double>> at =
                value -> Walk.evaluating(variable -> variable.equals(signal) ? value : typical.apply(variable));
        BlindSpots.firstZero(value -> BlindSpots.determinant(form, indices, at.apply(value)), limit)
                .ifPresent(zero -> {
                    DoubleUnaryOperator largest = distance -> gains.stream()
                            .flatMap(List::stream)
                            .mapToDouble(gain ->
                                    Math.abs(at.apply(zero * (1 + distance)).apply(gain)))
                            .max()
                            .orElse(1 / distance);
                    // Poles that follow the signal can cancel the divisor.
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
                draft.requirements.add(new Requirement(
                        poles.position(), pole.negate().plus(-1e-300), "pole " + (k + 1) + " must be negative"));
            } else if (!draft.signs.neverPositive(pole)) {
                draft.table("checksPoles", List.of(1));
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

    /** Where a value is missing its estimate stands in, so that with none at all the observer is the model. */
    private void dynamics(LinearForm form, List<List<Expr>> gains) {
        Expr correcting = draft.extraSignal("correcting");
        Expr size = draft.extraSignal("state size");
        List<Expr> seen = new ArrayList<>();
        List<Expr> misses = new ArrayList<>();
        for (int j = 0; j < measured.size(); j++) {
            Expr signal = measurements.given(j).ifPositive(measurements.signals.get(j), measurements.functions.get(j));
            seen.add(graph.label(
                    draft.signs.neverNegative(measured.get(j)) ? signal.max(graph.zero()) : signal,
                    measured.get(j).name()));
            misses.add(graph.label(
                    signal.minus(measurements.functions.get(j)), measured.get(j).name() + " miss"));
        }
        List<Expr> rates = new ArrayList<>(draft.model.rates());
        Map<Expr, Expr> inRange = new HashMap<>();
        draft.model
                .states()
                .forEach(state -> inRange.put(
                        state.variable(), state.variable().max(state.low()).min(state.high())));
        corrected.carried().forEach(i -> rates.set(i, Walk.replacing(inRange).apply(rates.get(i))));
        for (int k = 0; k < corrected.names().size(); k++) {
            Expr correction = gains.isEmpty()
                    ? graph.zero()
                    : correcting.ifPositive(SymbolicMatrix.dot(gains.get(k), misses), graph.zero());
            rates.set(corrected.positions().get(k), form.rates().get(k).plus(correction));
            for (int j = 0; j < measured.size() && !gains.isEmpty(); j++)
                draft.formula(
                        "gain " + corrected.names().get(k) + " from " + measured.get(j),
                        gains.get(k).get(j));
        }
        List<Expr> variables = Draft.concat(draft.states, measurements.shadows);
        List<Expr> all = Draft.concat(
                draft.resolve(Walk.replacing(Walk.pairs(measured, seen)).applyAll(rates)), measurements.shadowRates());
        draft.kernel(
                "Dynamics",
                variables,
                new Kernel.Results()
                        .addAll("%s'", variables.stream().map(Expr::name).toList(), all));
        measurements.writePointKernels(variables);
        if (!gains.isEmpty() && !checksPoles) {
            QuickUpdate.of(draft, spec, all).ifPresent(quick -> {
                quick.assume(correcting, graph.one());
                quick.followSignals();
                quick.requireAudible(size);
                List<Expr> plain = quick.simplified(all);
                List<Expr> next = quick.step(
                                variables,
                                QuickUpdate.each(
                                        plain.size(),
                                        i -> Terms.gathered(
                                                plain.get(i),
                                                Set.copyOf(variables),
                                                by -> "weight of " + by + " in " + variables.get(i))))
                        .values();
                next.forEach(value -> quick.require(value.apply(Op.ABS), size.times(1e8)));
                quick.finish(variables, next, new Kernel.Results());
            });
        }
        draft.kernel(
                "Point",
                variables,
                new Kernel.Results()
                        .addAll("%s", measurements.names(), draft.resolve(seen))
                        .addAll("%s", draft.stateNames, draft.states)
                        .addAll("%s less its estimate", measurements.names(), draft.resolve(misses)));
    }
}
