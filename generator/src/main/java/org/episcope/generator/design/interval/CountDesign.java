package org.episcope.generator.design.interval;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.generator.algebra.Enclosure;
import org.episcope.generator.algebra.Enclosure.Interval;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.KernelBuilder;
import org.episcope.generator.design.Lists;
import org.episcope.generator.design.ObserverDesign;
import org.episcope.generator.design.Refusal;
import org.episcope.generator.design.signal.Measurements;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Populations;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.runtime.internal.interval.AbstractCountObserver;
import org.episcope.runtime.internal.interval.CountLayout;
import org.episcope.runtime.internal.numerics.SparsePattern;
import org.episcope.runtime.internal.observer.AbstractObserver;

/**
 * Designs the interval observer for {@code count_error}, which treats each count as an integral over its period.
 *
 * <p>Each rate (see {@link Transfers}) is written as a sum of variables times coefficients that have known bounds. The
 * runtime uses the adjoint equations of that linear system to bound the variables at the end of the period.
 */
final class CountDesign implements ObserverDesign {
    private static final int USUAL_CELLS = 48;
    private static final int MOST_CELLS = 4096;

    /** If a parameter sets the number of cells, memory is reserved for at least this many. */
    private static final int ADJUSTABLE_CELLS = 256;

    private final DesignBuilder builder;
    private final ObserverSpec spec;
    private final Diagnostics diagnostics;
    private final CheckedModel model;
    private final Graph graph;
    private final Box box;
    private final Transfers transfers;
    private final Set<Integer> infected;
    private final LinearParts parts;

    /**
     * One term of a transfer or of an output: a coefficient times a variable. For a constant term, {@code variable} is
     * the number of variables.
     */
    private record Part(int row, int variable, Expr coefficient) {}

    CountDesign(DesignBuilder builder, ObserverSpec spec, Diagnostics diagnostics) {
        this.builder = builder;
        this.spec = spec;
        this.diagnostics = diagnostics;
        model = builder.model;
        graph = builder.graph;
        box = new Box(builder, List.of(), List.of());
        transfers = new Transfers(builder);
        infected = new TreeSet<>(Influence.infected(
                model,
                builder.outputs.stream()
                        .map(output -> Influence.asRate(model, output))
                        .toList()));
        if (infected.isEmpty()) infected.addAll(presumedInfected());
        model.delays().forEach(delay -> infected.addAll(delay.states()));
        Set<Expr> preferred =
                new HashSet<>(transfers.variables.subList(builder.states.size(), transfers.variables.size()));
        Set<Expr> others = new HashSet<>();
        for (int i = 0; i < builder.states.size(); i++) {
            if (builder.signs.neverNegative(builder.states.get(i)))
                (infected.contains(i) ? preferred : others).add(builder.states.get(i));
        }
        parts = new LinearParts(preferred, others);
    }

    /**
     * Chooses the infected states for a model in which none were found, as happens when imported cases leave no
     * disease-free state. It takes all states except those with an outflow that depends on several states. If there is
     * no such outflow, it takes all but the largest. The bounds are valid for any choice.
     */
    private List<Integer> presumedInfected() {
        Set<Integer> susceptible = model.flows().stream()
                .filter(flow -> flow.source() >= 0
                        && Walk.variables(List.of(flow.rate()), Role.STATE).size() > 1)
                .map(Flow::source)
                .collect(Collectors.toCollection(HashSet::new));
        List<Double> start = model.valuesAt(List.of(), Map.of()).applyAll(builder.states);
        if (susceptible.isEmpty()) susceptible.add(start.indexOf(Collections.max(start)));
        return Lists.positions(start.size(), i -> !susceptible.contains(i));
    }

    @Override
    public Optional<Class<? extends AbstractObserver>> ownBase() {
        return Optional.of(AbstractCountObserver.class);
    }

    @Override
    public CountLayout write() {
        List<Expr> rates = new ArrayList<>();
        for (Role side : List.of(Role.LOWER, Role.UPPER)) {
            for (int i = 0; i < builder.states.size(); i++)
                rates.add(box.onFace(model.rates().get(i), builder.states.get(i), side));
        }
        box.write(rates, diagnostics);
        writeSignals();
        List<Part> terms = partsOf(transfers.all.stream()
                // A jump is applied at once, so its amount is bounded as a whole and not split into terms. The same
                // goes for an echo's weight.
                .map(transfer -> transfer.isJump() || transfer.changes().isEmpty()
                        ? Map.of(graph.one(), transfer.rate())
                        : parts.of(transfer.rate()))
                .toList());
        List<Part> outputTerms =
                partsOf(transfers.outputs.stream().map(parts::of).toList());
        writeTerms("computeTerms", terms, false);
        writeTerms("computeJumpTerms", terms, true);
        writeOutputTerms(outputTerms);
        writeAdjoint(terms);
        warnIfNotLinear(terms);

        List<List<Integer>> split = splitSums(terms);
        List<Integer> quantities = new ArrayList<>();
        List<Integer> changers = new ArrayList<>();
        List<Integer> multiples = new ArrayList<>();
        List<List<Integer>> changing = Lists.concat(Lists.tabulate(transfers.variables.size(), List::of), split);
        for (int q = 0; q < changing.size(); q++) {
            for (int t = 0; t < transfers.all.size(); t++) {
                Map<Integer, Integer> changes = transfers.all.get(t).changes();
                int multiple = changing.get(q).stream()
                        .mapToInt(i -> changes.getOrDefault(i, 0))
                        .sum();
                if (multiple == 0) continue;
                quantities.add(q);
                changers.add(t);
                multiples.add(multiple);
            }
        }
        List<List<Integer>> known = new Populations(model).knownSums(model);
        return new CountLayout(
                Measurements.layout(builder, spec, List.of(), 0),
                transfers.counterOutputs,
                Lists.concat(split, known),
                split.size(),
                targets(split),
                pattern(terms),
                pattern(outputTerms),
                new SparsePattern(quantities, changers),
                multiples,
                terms.stream()
                        .anyMatch(term -> withUncertainEnds(term.coefficient()).uses(Role.TIME)),
                spec.settings().containsKey(IntervalKind.TOLERANCE),
                writeSettings());
    }

    /** Writes the settings, and returns the number of cells for which memory must be reserved. */
    private int writeSettings() {
        Expr cells = spec.setting(IntervalKind.CELLS, graph.constant(USUAL_CELLS));
        double declared = model.valuesAt(spec.parameters(), Map.of()).apply(cells);
        if (!(declared >= 1 && declared <= MOST_CELLS))
            throw new Refusal(Code.SETTING, spec.position(), "`cells` must be from 1 to " + MOST_CELLS, "");
        int room = cells.isConstant() ? (int) declared : Math.max((int) declared, ADJUSTABLE_CELLS);
        if (!cells.isConstant()) {
            builder.requirements.add(new Requirement(
                    spec.position(),
                    cells.plus(-1).min(graph.constant(room).minus(cells)),
                    "`cells` must be from 1 to " + room));
        }
        builder.settings()
                .puts("settings", CountLayout.COUNT_ERROR, "count error", spec.setting(IntervalKind.COUNT_ERROR))
                .puts(
                        "settings",
                        CountLayout.TOLERANCE,
                        "tolerance",
                        spec.setting(IntervalKind.TOLERANCE, graph.zero()))
                .puts("settings", CountLayout.CELLS, "cells", cells);
        return room;
    }

    /**
     * Writes the kernel for the measured signals. This observer does not reconstruct a signal from counts, so it
     * reports the midpoint of the signal's bounds.
     */
    private void writeSignals() {
        List<Output> measured =
                spec.measures().stream().map(ObserverSpec.Measure::output).toList();
        box.kernel("computeSignals", "variables")
                .fills(
                        "values",
                        measured.stream().map(Output::name).toList(),
                        box.written(measured.stream()
                                .map(output -> box.enclosure.of(Influence.asRate(model, output)))
                                .map(ends -> ends.low().plus(ends.high()).times(0.5))
                                .toList()));
    }

    private List<Part> partsOf(List<Map<Expr, Expr>> rows) {
        Map<Expr, Integer> positions =
                Walk.pairs(transfers.variables, Lists.tabulate(transfers.variables.size(), i -> i));
        List<Part> all = new ArrayList<>();
        for (int row = 0; row < rows.size(); row++) {
            Map<Expr, Expr> split =
                    new TreeMap<>(Comparator.comparing(variable -> positions.getOrDefault(variable, positions.size())));
            split.putAll(rows.get(row));
            if (split.isEmpty()) split.put(graph.one(), graph.zero());
            for (Map.Entry<Expr, Expr> part : split.entrySet())
                all.add(new Part(row, positions.getOrDefault(part.getKey(), positions.size()), part.getValue()));
        }
        return all;
    }

    private static SparsePattern pattern(List<Part> terms) {
        return new SparsePattern(
                terms.stream().map(Part::row).toList(),
                terms.stream().map(Part::variable).toList());
    }

    private String label(Part term) {
        return "term " + (term.row() + 1)
                + (term.variable() < transfers.variables.size()
                        ? " per " + transfers.variables.get(term.variable()).name()
                        : "");
    }

    /**
     * Returns the sum of an expression's two bounds, which serves only to test whether either bound depends on time.
     */
    private Expr withUncertainEnds(Expr expression) {
        Interval ends = box.enclosure.of(expression);
        return builder.resolve(ends.low().plus(ends.high()));
    }

    /** Starts a kernel that reads the variables' lower and upper bounds, and adds those intervals to a map. */
    private KernelBuilder ofRegion(String method, Map<Expr, Interval> intervals) {
        List<Expr> low = transfers.variables.stream()
                .map(variable -> graph.label(Box.bound(Role.LOWER, variable), "lower " + variable.name()))
                .toList();
        List<Expr> high = transfers.variables.stream()
                .map(variable -> graph.label(Box.bound(Role.UPPER, variable), "upper " + variable.name()))
                .toList();
        for (int i = 0; i < low.size(); i++)
            intervals.put(transfers.variables.get(i), new Interval(low.get(i), high.get(i)));
        return builder.kernel(method).reads("low", low).reads("high", high);
    }

    private void writeTerms(String method, List<Part> terms, boolean ofJumps) {
        Expr from = graph.variable(Role.SIGNAL, "from");
        Expr to = graph.variable(Role.SIGNAL, "to");
        Map<Expr, Interval> intervals = new HashMap<>(Map.of(graph.time(), new Interval(from, to)));
        KernelBuilder kernel = ofRegion(method, intervals).reads("from", from).reads("to", to);
        Enclosure enclosure = new Enclosure(builder.signs, intervals);
        // resolve() would replace each uncertain signal by its nominal value. To prevent that, the signal is first
        // replaced by a placeholder variable that has the same bounds.
        Map<Expr, Expr> standIns = new HashMap<>();
        for (Quantity signal : model.uncertain()) {
            Expr standIn = Box.bound(Role.LOWER, signal.variable());
            standIns.put(signal.variable(), standIn);
            intervals.put(
                    standIn,
                    new Interval(
                            enclosure.of(builder.resolve(signal.low())).low(),
                            enclosure.of(builder.resolve(signal.high())).high()));
        }
        Memo<Expr> standing = Walk.replacing(standIns);
        for (int k = 0; k < terms.size(); k++) {
            Part term = terms.get(k);
            if (transfers.all.get(term.row()).isJump() != ofJumps) continue;
            Interval ends = enclosure.of(builder.resolve(standing.apply(term.coefficient())));
            kernel.puts("least", k, label(term), ends.low()).puts("most", k, label(term), ends.high());
        }
    }

    private void writeOutputTerms(List<Part> terms) {
        Map<Expr, Interval> intervals = new HashMap<>(box.intervals);
        KernelBuilder kernel = ofRegion("computeOutputTerms", intervals);
        Enclosure enclosure = new Enclosure(builder.signs, intervals);
        for (int k = 0; k < terms.size(); k++) {
            Interval ends = enclosure.of(terms.get(k).coefficient());
            kernel.puts("least", k, label(terms.get(k)), builder.resolve(ends.low()))
                    .puts("most", k, label(terms.get(k)), builder.resolve(ends.high()));
        }
    }

    private void writeAdjoint(List<Part> terms) {
        List<String> names =
                Lists.concat(transfers.variables.stream().map(Expr::name).toList(), List.of("1"));
        Function<String, Expr> variable = name -> graph.variable(Role.AUXILIARY, name);
        List<Expr> weights =
                names.stream().map(name -> variable.apply("weight of " + name)).toList();
        List<Expr> least = terms.stream()
                .map(term -> variable.apply("least " + label(term)))
                .toList();
        List<Expr> most = terms.stream()
                .map(term -> variable.apply("most " + label(term)))
                .toList();
        List<Expr> rates = new ArrayList<>(Collections.nCopies(names.size(), graph.zero()));
        IntFunction<Expr> gainOf = transfer -> graph.sum(transfers.all.get(transfer).changes().entrySet().stream()
                .map(change -> weights.get(change.getKey()).times(change.getValue()))
                .toList());
        for (int k = 0; k < terms.size(); k++) {
            Part term = terms.get(k);
            // A weighted echo is bounded together with the flow that it copies, because both have the same unknown
            // rate.
            if (transfers.echoes.stream().anyMatch(echo -> echo.own() == term.row())) continue;
            Expr gain = graph.label(gainOf.apply(term.row()), "gain of term " + (term.row() + 1));
            Expr lowest = gain;
            for (Transfers.Echo echo : transfers.echoes) {
                if (echo.followed() != term.row()) continue;
                int weight = terms.stream().map(Part::row).toList().indexOf(echo.weight());
                Expr byLeast = gainOf.apply(echo.own()).times(least.get(weight));
                Expr byMost = gainOf.apply(echo.own()).times(most.get(weight));
                gain = gain.plus(byLeast.max(byMost));
                lowest = lowest.plus(byLeast.min(byMost));
            }
            boolean isExact = term.coefficient().usesOnly(Role.PARAMETER);
            Expr low = least.get(k);
            Expr high = most.get(k);
            UnaryOperator<Expr> largest = value -> value.times(isExact ? high : value.ifPositive(high, low));
            rates.set(
                    term.variable(),
                    rates.get(term.variable()).plus(largest.apply(gain).max(largest.apply(lowest))));
        }
        builder.kernel("computeAdjoint")
                .reads("weights", weights)
                .reads("least", least)
                .reads("most", most)
                .fills(
                        "rates",
                        names.stream().map(name -> "for each unit of " + name).toList(),
                        rates);
    }

    /**
     * Returns the sums of variables along which the box is split into cells. Normally each is a counter plus the
     * compartments upstream of it. If there is no such sum, the box is split along up to two uninfected states that
     * affect the growth rate of the infected, such as S.
     */
    private List<List<Integer>> splitSums(List<Part> terms) {
        Set<Integer> real = new HashSet<>(infected);
        model.delays().forEach(delay -> delay.states().forEach(real::remove));
        List<List<Integer>> sums = transfers.upstreamSums(real);
        if (!sums.isEmpty()) return sums;
        List<Expr> coefficients = terms.stream()
                .filter(term -> infected.contains(term.variable()))
                .map(Part::coefficient)
                .toList();
        return Walk.variables(coefficients, Role.STATE).stream()
                .map(builder.states::indexOf)
                .filter(i -> !infected.contains(i))
                .sorted()
                .limit(2)
                .map(List::of)
                .toList();
    }

    /**
     * Returns the quantities that the adjoint equations must bound. The counters come first, since they eliminate the
     * most cells. A state that is the only uninfected member of a split sum is left out, because its bounds follow from
     * those of the sum and its other members.
     */
    private List<Integer> targets(List<List<Integer>> split) {
        int states = builder.states.size();
        List<Integer> targets = new ArrayList<>(IntStream.range(states, transfers.variables.size() + split.size())
                .boxed()
                .toList());
        List<List<Integer>> susceptible = split.stream()
                .map(sum -> sum.stream()
                        .filter(i -> i < states && !infected.contains(i))
                        .toList())
                .toList();
        targets.addAll(Lists.positions(states, i -> !susceptible.contains(List.of(i))));
        return targets;
    }

    private void warnIfNotLinear(List<Part> terms) {
        Memo<Boolean> usesInfected =
                Walk.containing(infected.stream().map(builder.states::get).collect(Collectors.toSet()));
        terms.stream()
                .filter(term -> !transfers.all.get(term.row()).isJump()
                        && !transfers.all.get(term.row()).changes().isEmpty()
                        && usesInfected.apply(term.coefficient()))
                .findFirst()
                .ifPresent(term -> {
                    String rate = Formula.of(transfers.all.get(term.row()).rate());
                    diagnostics.warning(
                            Code.NOT_LINEAR,
                            spec.position(),
                            "the infected do not enter " + (rate.length() <= 80 ? "`" + rate + "`" : "one of the rates")
                                    + " linearly, so observer `" + spec.name()
                                    + "` bounds that part by their range over each period. Its bounds still hold, but may be wider",
                            "");
                });
    }
}
