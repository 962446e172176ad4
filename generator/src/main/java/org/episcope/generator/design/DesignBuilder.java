package org.episcope.generator.design;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Delay;
import org.episcope.generator.model.Derived;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Populations;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.model.Setting;
import org.episcope.generator.model.Total;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.internal.model.InputLayout;
import org.episcope.runtime.internal.model.Lines;
import org.episcope.runtime.internal.model.ModelLayout;
import org.episcope.runtime.internal.model.ObserverLayout;
import org.episcope.runtime.internal.model.Parameters;
import org.episcope.runtime.internal.model.Prior;
import org.episcope.runtime.internal.model.PriorLayout;
import org.episcope.runtime.internal.model.TimeLayout;
import org.episcope.runtime.internal.observer.AbstractObserver;
import org.jspecify.annotations.Nullable;

/** Builds a {@link Design}. It starts with what every generated class has: names, parameters, ranges and inputs. */
public final class DesignBuilder {
    public final CheckedModel model;
    public final Graph graph;
    public final Signs signs;
    public final List<Quantity> parameters;
    public final List<Expr> states;
    public final List<String> stateNames;

    /** The outputs whose values an update takes. */
    public final List<Output> outputs;

    /**
     * The derived values that the generated class provides. Those that use {@code count} are left out unless it is the
     * model class or a filter, since only those accumulate counts.
     */
    public final List<Derived> derived;

    public final List<Requirement> requirements;

    public final Switches switches;

    private final @Nullable ObserverSpec observer;
    private final Map<String, Expr> formulas = new LinkedHashMap<>();
    private final List<KernelBuilder> kernels = new ArrayList<>();
    private final Map<Expr, Slot> fields = new LinkedHashMap<>();
    private final Expr stepStart;
    private final Memo<Expr> withSignals;

    DesignBuilder(CheckedModel model, @Nullable ObserverSpec observer) {
        this.model = model;
        this.observer = observer;
        graph = model.graph();
        List<Quantity> own = observer == null ? List.of() : observer.parameters();
        signs = model.signs(own);
        parameters = Lists.concat(model.parameters(), own);
        requirements = new ArrayList<>(
                Lists.concat(model.requirements(), observer == null ? List.of() : observer.requirements()));
        states = model.stateVariables();
        stateNames = Quantity.names(model.states());
        outputs = observer == null
                ? model.outputs()
                : observer.measures().stream()
                        .map(ObserverSpec.Measure::source)
                        .distinct()
                        .toList();
        derived = model.derived().stream()
                .filter(value ->
                        !value.isCount() || observer == null || observer.kind().isFilter())
                .toList();
        stepStart = graph.variable(Role.SIGNAL, "time at which the step began");
        Slot.place("parameters", Quantity.variables(parameters), fields);
        Slot.place("isSet", parameters.stream().map(this::isSet).toList(), fields);
        placeLines();
        Map<Expr, Expr> definitions = Quantity.values(model.uncertain());
        if (observer == null)
            model.uncertain().forEach(signal -> definitions.put(signal.variable(), steerable(signal)));
        for (int i = 0; i < model.inputs().size(); i++) {
            Quantity input = model.inputs().get(i);
            Expr data = model.inputKinds().get(i) == InputKind.LINE ? line(input.name()) : lineStart(input.name());
            definitions.put(input.variable(), given(input.name()).ifPositive(data, input.value()));
        }
        withSignals = Walk.expanding(definitions);
        switches = new Switches(this);
    }

    private void placeLines() {
        List<String> names = Lists.concat(
                Lists.concat(Quantity.names(model.inputs()), outputNames()),
                observer == null ? Quantity.names(model.uncertain()) : List.of());
        fields.put(stepStart, new Slot("signals", Lines.START_TIME));
        for (int k = 0; k < names.size(); k++) {
            fields.put(given(names.get(k)), new Slot("signals", Lines.given(k)));
            fields.put(lineStart(names.get(k)), new Slot("signals", Lines.start(k)));
            fields.put(lineSlope(names.get(k)), new Slot("signals", Lines.slope(k)));
        }
    }

    /**
     * Returns an uncertain signal in a form that a test can set anywhere between its bounds. The model class uses this
     * to simulate a true trajectory other than the nominal one.
     */
    private Expr steerable(Quantity signal) {
        Expr steered = signal.low().plus(line(signal.name()).times(signal.high().minus(signal.low())));
        return given(signal.name()).ifPositive(steered, signal.value());
    }

    /** Returns a variable for each entry of an array field of the runtime's base class. */
    public List<Expr> field(String array, List<String> names) {
        List<Expr> variables =
                names.stream().map(name -> graph.variable(Role.SIGNAL, name)).toList();
        Slot.place(array, variables, fields);
        return variables;
    }

    /** Returns the variable for a field that holds one number. */
    public Expr field(String array, String name) {
        return field(array, List.of(name)).get(0);
    }

    Slot slotOf(Expr field) {
        return Objects.requireNonNull(fields.get(field));
    }

    /** Records a derived formula, such as a gain, to be shown to the user. */
    public void formula(String name, Expr value) {
        formulas.put(name, value);
    }

    /** Returns a variable that is 1 while an input or a measured output has data, and 0 otherwise. */
    public Expr given(String name) {
        return graph.variable(Role.SIGNAL, name + " given");
    }

    /** Returns the linear interpolation of the data of an input or a measured output, as a function of time. */
    public Expr line(String name) {
        return lineStart(name).plus(lineSlope(name).times(graph.time().minus(stepStart)));
    }

    /** Returns the value of {@link #line} at the start of the step. Between updates, this is the last value read. */
    Expr lineStart(String name) {
        return graph.variable(Role.SIGNAL, name + " start");
    }

    private Expr lineSlope(String name) {
        return graph.variable(Role.SIGNAL, name + " slope");
    }

    /** Returns a variable that is 1 if the user has set a parameter, and 0 while it has its declared value. */
    public Expr isSet(Quantity parameter) {
        return graph.variable(Role.PARAMETER, parameter.name() + " is set");
    }

    /**
     * Replaces each input by its data, or by its declared expression while it has no data, and replaces each uncertain
     * signal by its nominal value.
     */
    public Expr resolve(Expr expression) {
        return withSignals.apply(expression);
    }

    public List<Expr> resolve(List<Expr> expressions) {
        return withSignals.applyAll(expressions);
    }

    public List<String> derivedNames() {
        return derived.stream().map(Derived::name).toList();
    }

    public List<Expr> derivedValues() {
        return derived.stream().map(Derived::value).toList();
    }

    public List<String> outputNames() {
        return outputs.stream().map(Output::name).toList();
    }

    /** Starts a kernel that runs at each step, and whose first argument is the time. */
    public KernelBuilder kernel(String method) {
        return add(new KernelBuilder(method, false)).reads("t", graph.time());
    }

    /** Starts a kernel that runs only when parameters change. */
    public KernelBuilder setUpKernel(String method) {
        return add(new KernelBuilder(method, true));
    }

    private KernelBuilder add(KernelBuilder kernel) {
        kernels.add(kernel);
        return kernel;
    }

    /** Starts the kernel that computes an observer's settings, and adds the fixed step size to it. */
    public KernelBuilder settings() {
        Expr step = Objects.requireNonNull(observer).setting(Setting.STEP, graph.zero());
        return setUpKernel("computeSettings").puts("settings", AbstractObserver.FIXED_STEP, "fixed step, or 0", step);
    }

    Design finish(Class<? extends Parameters> base, @Nullable Record kindLayout) {
        KernelBuilder balance = kernel("computeDelayStart").reads("variables", states);
        for (Delay delay : model.delays())
            delay.states().forEach(i -> balance.puts("after", i, stateNames.get(i), resolve(delay.balance())));
        ModelLayout layout = modelLayout(SetUpKernels.write(this), CountFactors.write(this));
        return new Design(
                model,
                observer,
                base,
                layout,
                observer == null ? ObserverLayout.NONE : observerLayout(observer),
                switches.layout(),
                kindLayout,
                fields,
                Lists.concat(
                        kernels.stream()
                                .map(KernelBuilder::build)
                                .map(switches::lock)
                                .toList(),
                        switches.kernels()),
                signs,
                formulas);
    }

    private ModelLayout modelLayout(List<String> requirementMessages, List<Integer> factorOutputs) {
        return new ModelLayout(
                model.name(),
                new TimeLayout(
                        model.timeUnit(),
                        model.dates().origin().map(LocalDate::toString).orElse(""),
                        Quantity.names(parameters.stream()
                                .filter(parameter -> model.dates().parameters().contains(parameter.variable()))
                                .toList()),
                        outputsByWeekday(),
                        factorOutputs),
                model.table(),
                stateNames,
                Quantity.names(parameters),
                new PriorLayout(
                        withPrior(Prior.Family.NORMAL),
                        withPrior(Prior.Family.LOGNORMAL),
                        withPrior(Prior.Family.BETA),
                        withPrior(Prior.Family.UNIFORM)),
                new InputLayout(Quantity.names(model.inputs()), inputsOf(InputKind.HELD), inputsOf(InputKind.COUNTED)),
                Quantity.names(model.uncertain()),
                outputNames(),
                Lists.positions(outputs.size(), j -> outputs.get(j).isCount()),
                outputs.stream().map(Output::noise).toList(),
                derivedNames(),
                model.flows().stream()
                        .map(flow -> new Description.Flow(flow.name(), flow.source(), flow.target()))
                        .toList(),
                Populations.infectedGroups(model),
                model.totals().stream().map(Total::members).toList(),
                model.totals().stream().map(Total::remainder).toList(),
                requirementMessages);
    }

    private List<String> outputsByWeekday() {
        Memo<Boolean> usesWeekday = Walk.containing(model.dates().weekdays());
        return outputs.stream()
                .filter(output -> usesWeekday.apply(output.value()))
                .map(Output::name)
                .toList();
    }

    private List<Integer> withPrior(Prior.Family family) {
        return Lists.positions(
                parameters.size(),
                i -> parameters
                        .get(i)
                        .prior()
                        .filter(prior -> prior.family() == family)
                        .isPresent());
    }

    private List<Integer> inputsOf(InputKind kind) {
        return Lists.positions(model.inputs().size(), i -> model.inputKinds().get(i) == kind);
    }

    private ObserverLayout observerLayout(ObserverSpec spec) {
        return new ObserverLayout(
                spec.name(),
                spec.kind().word(),
                fingerprint(Lists.concat(model.words(), spec.words())),
                spec.tracked().keySet().stream().map(Expr::name).toList(),
                spec.measures().stream()
                        .filter(ObserverSpec.Measure::isRebuilt)
                        .map(measure -> measure.output().name())
                        .toList());
    }

    /**
     * Hashes the tokens of the model and of the observer block. Saved snapshots contain this hash, so it must depend on
     * nothing else, and must stay the same in every version of the generator.
     */
    private static String fingerprint(List<String> words) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256")
                    .digest(String.join(" ", words).getBytes(StandardCharsets.UTF_8));
            return HexFormat.of().formatHex(digest, 0, 16);
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
