package org.episcope.generator.design;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Derived;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.jspecify.annotations.Nullable;

/** A design being written. It starts with what every generated class has: names, parameters, ranges and inputs. */
final class Draft {
    final CheckedModel model;
    final Graph graph;
    final Signs signs;
    final List<Quantity> parameters;
    final List<Expr> states;
    final List<String> stateNames;

    /** The outputs whose values an update takes. */
    final List<Output> outputs;

    final List<Requirement> requirements;
    private final Map<String, String> formulas = new LinkedHashMap<>();
    private int extraSignals;
    private int scratchSignals;

    private final @Nullable ObserverSpec observer;
    private final Map<String, List<String>> tables = new LinkedHashMap<>();
    private final List<Kernel> kernels = new ArrayList<>();
    private final List<Expr> signals = new ArrayList<>();
    private final Memo<Expr> withSignals;

    Draft(CheckedModel model, @Nullable ObserverSpec observer) {
        this.model = model;
        this.observer = observer;
        graph = model.graph();
        List<Quantity> own = observer == null ? List.of() : observer.parameters();
        signs = model.signs(own);
        parameters = concat(model.parameters(), own);
        requirements =
                new ArrayList<>(concat(model.requirements(), observer == null ? List.of() : observer.requirements()));
        states = model.stateVariables();
        stateNames = Quantity.names(model.states());
        outputs = observer == null
                ? model.outputs()
                : observer.measures().stream().map(ObserverSpec.Measure::source).toList();
        signals.add(graph.variable(Role.SIGNAL, "t0"));
        for (String name : concat(
                Quantity.names(model.inputs()),
                outputs.stream().map(Output::name).toList())) {
            for (String part : List.of("given", "start", "slope")) signals.add(signal(name, part));
        }
        Map<Expr, Expr> definitions = Quantity.values(model.uncertain());
        if (observer == null)
            model.uncertain().forEach(signal -> definitions.put(signal.variable(), steerable(signal)));
        for (Quantity input : model.inputs())
            definitions.put(input.variable(), given(input.name()).ifPositive(line(input.name()), input.value()));
        withSignals = Walk.expanding(definitions);
        describe();
    }

    static <T> List<T> concat(List<? extends T> first, List<? extends T> second) {
        return Stream.<T>concat(first.stream(), second.stream()).toList();
    }

    /** In the model class, a test can move an uncertain signal between its bounds, to play a truth other than the nominal one. */
    private Expr steerable(Quantity signal) {
        for (String part : List.of("given", "start", "slope")) extraSignal(signal.name() + " " + part);
        return given(signal.name())
                .ifPositive(
                        signal.low()
                                .plus(line(signal.name()).times(signal.high().minus(signal.low()))),
                        signal.value());
    }

    private Expr signal(String name, String part) {
        return graph.variable(Role.SIGNAL, name + " " + part);
    }

    /** Adds a number that the observer's base class sets between steps. It finds them in the order of these calls. */
    Expr extraSignal(String name) {
        signals.add(graph.variable(Role.SIGNAL, name));
        table("extraSignals", List.of(++extraSignals));
        return signals.get(signals.size() - 1);
    }

    /** Adds a number that lasts for one update only, and so is not in a snapshot. These follow all other signals. */
    Expr scratchSignal(String name) {
        table("scratchSignals", List.of(++scratchSignals));
        return extraSignal(name);
    }

    /** Notes a derived formula for the reader, if it is short enough to read. */
    void formula(String name, Expr value) {
        String text = Formula.of(value);
        if (text.length() <= 400) formulas.put(name, text);
    }

    /** Returns 1 while an input or a read output has data, and 0 otherwise. */
    Expr given(String name) {
        return signal(name, "given");
    }

    /** Returns the straight line that the data give for an input or a read output. */
    Expr line(String name) {
        return lineStart(name).plus(signal(name, "slope").times(graph.time().minus(signals.get(0))));
    }

    /** Returns where that line starts; between updates, the last value read. */
    Expr lineStart(String name) {
        return signal(name, "start");
    }

    /** Returns 1 if the caller has set a parameter, and 0 while it follows its declaration. */
    Expr isSet(Quantity parameter) {
        return graph.variable(Role.PARAMETER, parameter.name() + " is set");
    }

    /** Puts each input's line or expression in its place, and each uncertain signal's nominal value. */
    Expr resolve(Expr expression) {
        return withSignals.apply(expression);
    }

    List<Expr> resolve(List<Expr> expressions) {
        return withSignals.applyAll(expressions);
    }

    List<String> derivedNames() {
        return model.derived().stream().map(Derived::name).toList();
    }

    List<Expr> derivedValues() {
        return model.derived().stream().map(Derived::value).toList();
    }

    List<String> outputNames() {
        return outputs.stream().map(Output::name).toList();
    }

    void table(String key, Collection<?> entries) {
        if (!entries.isEmpty())
            tables.put(key, entries.stream().map(Object::toString).toList());
    }

    /** Lists sets of positions. */
    void groups(String key, List<List<Integer>> groups) {
        table(
                key,
                groups.stream()
                        .map(group -> group.stream().map(String::valueOf).collect(Collectors.joining("+")))
                        .toList());
    }

    /** Lists the positions below {@code size} that pass a test. */
    void positions(String key, int size, IntPredicate test) {
        table(key, IntStream.range(0, size).filter(test).boxed().toList());
    }

    /** Adds a matrix's entries to some results, and tables of where they lie. */
    void sparse(
            String key,
            List<SortedMap<Integer, Expr>> matrix,
            Kernel.Results results,
            BiFunction<Integer, Integer, String> label) {
        List<Integer> rows = new ArrayList<>();
        List<Integer> columns = new ArrayList<>();
        for (int i = 0; i < matrix.size(); i++) {
            for (Map.Entry<Integer, Expr> entry : matrix.get(i).entrySet()) {
                rows.add(i);
                columns.add(entry.getKey());
                results.add(label.apply(i, entry.getKey()), entry.getValue());
            }
        }
        table(key + "Rows", rows);
        table(key + "Columns", columns);
    }

    /** Returns the entries of a Jacobian at their places in a dense matrix, row by row. */
    static Kernel.Results dense(List<SortedMap<Integer, Expr>> matrix, List<String> rows, List<String> columns) {
        Kernel.Results results = new Kernel.Results();
        for (int i = 0; i < matrix.size(); i++) {
            for (Map.Entry<Integer, Expr> entry : matrix.get(i).entrySet()) {
                results.put(
                        i * columns.size() + entry.getKey(),
                        slope(rows.get(i), columns.get(entry.getKey())),
                        entry.getValue());
            }
        }
        return results;
    }

    static String slope(String of, String by) {
        return "d " + of + " / d " + by;
    }

    void kernel(String name, List<Expr> arguments, Kernel.Results results) {
        kernel(new Kernel(name, arguments, results.list, false));
    }

    void kernel(Kernel kernel) {
        kernels.add(kernel);
    }

    void setUpKernel(String name, List<Expr> arguments, Kernel.Results results) {
        kernels.add(new Kernel(name, arguments, results.list, true));
    }

    /** Adds an observer's settings: the fixed step, then the given ones. */
    void settings(List<String> names, List<Expr> values) {
        Expr step = Objects.requireNonNull(observer).settings().getOrDefault("step", graph.zero());
        table("settings", List.of(1 + names.size()));
        setUpKernel(
                "Settings", List.of(), new Kernel.Results().add("step", step).addAll("%s", names, values));
    }

    private void describe() {
        table("model", List.of(model.name()));
        if (observer != null) {
            table("observer", List.of(observer.name()));
            table("kind", List.of(observer.kind().word()));
            table("fingerprint", List.of(fingerprint(concat(model.words(), observer.words()))));
        }
        table("timeUnit", List.of(model.timeUnit()));
        table("states", stateNames);
        table("parameters", Quantity.names(parameters));
        table("inputs", Quantity.names(model.inputs()));
        table("uncertain", Quantity.names(model.uncertain()));
        table("outputs", outputNames());
        positions("counts", outputs.size(), j -> outputs.get(j).isCount());
        table("noise", outputs.stream().map(Output::noise).toList());
        table("derived", derivedNames());
        table(
                "flows",
                model.flows().stream()
                        .map(flow -> flow.name() + ":" + end(flow.source()) + "->" + end(flow.target()))
                        .toList());
    }

    private String end(int state) {
        return state < 0 ? "" : stateNames.get(state);
    }

    /** Snapshots carry this, so it rests on the tokens alone and must never change with the generator. */
    private static String fingerprint(List<String> words) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256")
                    .digest(String.join(" ", words).getBytes(StandardCharsets.UTF_8));
            return HexFormat.of().formatHex(digest, 0, 16);
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    Design finish() {
        setUpKernel(
                "Defaults",
                List.of(),
                new Kernel.Results()
                        .addAll(
                                "%s",
                                Quantity.names(parameters),
                                parameters.stream().map(Quantity::value).toList()));
        setUpKernel(
                "Start",
                states,
                new Kernel.Results()
                        .addAll(
                                "%s",
                                stateNames,
                                model.states().stream().map(Quantity::value).toList()));
        Kernel.Results ranges = new Kernel.Results();
        List<Quantity> ranged = concat(parameters, model.states());
        for (int i = 0; i < ranged.size(); i++) {
            Quantity quantity = ranged.get(i);
            if (!quantity.low().is(0)) ranges.put(2 * i, "least " + quantity.name(), quantity.low());
            if (!quantity.high().is(Double.POSITIVE_INFINITY))
                ranges.put(2 * i + 1, "most " + quantity.name(), quantity.high());
        }
        setUpKernel("Ranges", List.of(), ranges);
        List<Requirement> open = requirements.stream()
                .filter(requirement -> !signs.neverNegative(requirement.margin()))
                .toList();
        List<String> messages = open.stream().map(Requirement::message).toList();
        table("requirements", messages);
        setUpKernel(
                "Requirements",
                states,
                new Kernel.Results()
                        .addAll(
                                "%s",
                                messages, open.stream().map(Requirement::margin).toList()));
        List<Expr> slots = concat(
                Quantity.variables(parameters),
                parameters.stream().map(this::isSet).toList());
        return new Design(model, observer, tables, slots, signals, kernels, signs, formulas);
    }
}
