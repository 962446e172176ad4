package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Dates;
import org.episcope.generator.model.Derived;
import org.episcope.generator.model.Directions;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Statement.Sort;
import org.episcope.generator.syntax.Term;
import org.episcope.runtime.InputKind;

/** Checks a parsed model. */
public final class Checker {
    private final List<Statement> statements;
    private final List<BlockSyntax> kinds;
    private final Context context;
    private final Diagnostics diagnostics;

    private Checker(List<Statement> statements, List<BlockSyntax> kinds, Diagnostics diagnostics) {
        this.kinds = kinds;
        this.statements = statements;
        this.diagnostics = diagnostics;
        context = new Context(diagnostics, new Calendar(statements, diagnostics));
    }

    /**
     * Returns the checked model, or nothing if the checker or the parser has reported an error. The first of
     * {@code kinds} is the default kind of observer.
     */
    public static Optional<CheckedModel> check(
            List<Statement> statements, List<BlockSyntax> kinds, Diagnostics diagnostics) {
        CheckedModel model = new Checker(statements, kinds, diagnostics).check();
        return diagnostics.errorCount() == 0 ? Optional.of(model) : Optional.empty();
    }

    private CheckedModel check() {
        Position position =
                statements.isEmpty() ? Position.START : statements.get(0).position();
        String name = name(position);
        collectLabels();
        Scope scope = new Scope(context, null, statements);
        context.stages.read(scope, statements);
        Declarations declarations = new Declarations(scope);
        List<Quantity> parameters = declarations.quantities(Sort.PARAMETER);
        List<Quantity> inputs = declarations.quantities(Sort.INPUT);
        List<Quantity> uncertain = declarations.quantities(Sort.UNCERTAIN);
        List<Quantity> compartments = declarations.quantities(Sort.STATE);
        declarations.checkUnused();
        Dynamics dynamics = new Dynamics(scope, compartments);
        for (Statement statement : statements)
            scope.translator.repeat(statement.loops(), Bindings.NONE, bindings -> dynamics.add(statement, bindings));
        Delays delays = dynamics.addDelays();
        List<Quantity> states = dynamics.states;
        Totals totals = new Totals(scope, states);
        for (Statement statement : statements) {
            if (!(statement.body() instanceof Statement.Total line)) continue;
            scope.translator.repeat(
                    statement.loops(), Bindings.NONE, bindings -> totals.add(statement.position(), line, bindings));
        }
        List<Expr> rates = dynamics.rates();
        List<Output> outputs = declarations.outputs();
        List<Derived> derived =
                Stream.concat(declarations.derived().stream(), dynamics.sums()).toList();
        dynamics.addCounts(Stream.concat(
                        outputs.stream().flatMap(output -> Stream.of(output.value(), output.argument())),
                        derived.stream().map(Derived::value))
                .toList());
        if (states.isEmpty() && diagnostics.errorCount() == 0) {
            diagnostics.error(
                    Code.DYNAMICS, position, "the model has no state", "declare one, such as `state S = 1000`");
        }
        List<Quantity> all = Stream.of(parameters, inputs, uncertain, states)
                .flatMap(List::stream)
                .toList();
        DeclaredValues values = new DeclaredValues(context, all);
        values.check(declarations.requirements);
        List<Statement> shared = statements.stream()
                .filter(statement -> !(statement.body() instanceof Statement.Observer))
                .toList();
        List<ObserverSpec> observers = observers(scope, outputs, all, position);
        Set<Expr> dateParameters = declarations.dates();
        warnOfSwitchesInTimeAndState(rates);
        warnOfUnusedDeviations(declarations.uncertain(), observers);
        warnOfCountedRates(outputs, inputs, declarations.inputKinds());
        List<Quantity> settled = values.settle(states);
        Signs signs = new Signs(Quantity.ranges(List.of(
                values.settle(parameters),
                values.settle(uncertain),
                settled.subList(0, states.size() - delays.states().size()))));
        CheckedModel model = new CheckedModel(
                context.graph,
                position,
                name,
                context.calendar.unit,
                new Dates(context.calendar.origin, dateParameters, context.calendar.weekdays),
                TableClauses.check(scope.elements(Sort.PARAMETER), scope.elements(Sort.OUTPUT), diagnostics),
                values.settle(parameters),
                values.settle(inputs),
                declarations.inputKinds(),
                values.settle(uncertain),
                delays.withSigns(settled, flow -> Directions.mayBeNegative(flow, signs, values::isNegative)),
                rates,
                List.copyOf(dynamics.infected),
                dynamics.flows(),
                dynamics.jumps(),
                dynamics.withEquations(),
                delays.list(dynamics.flows()),
                totals.list,
                dynamics.expansion(),
                outputs,
                derived,
                declarations.requirements,
                observers,
                shared.stream().flatMap(statement -> statement.words().stream()).toList());
        if (diagnostics.errorCount() > 0) return model;
        declarations.requirements.addAll(totals.check(model));
        StagedExits.warn(dynamics.exits, model.typicalValues(List.of()), diagnostics);
        return model;
    }

    private void warnOfCountedRates(List<Output> outputs, List<Quantity> inputs, List<InputKind> kinds) {
        if (!kinds.contains(InputKind.COUNTED)) return;
        List<Expr> variables = Quantity.variables(inputs);
        for (Output output : outputs) {
            for (Expr input : Walk.variables(List.of(output.value(), output.argument()), Role.INPUT)) {
                if (kinds.get(variables.indexOf(input)) != InputKind.COUNTED) continue;
                diagnostics.warning(
                        Code.COUNTED_RATE,
                        output.position(),
                        "`" + input.name() + "` is a counted input, so in `" + output.name()
                                + "` it stands for its rate per " + context.calendar.unit
                                + ", and not for the amount in the row's period",
                        "for that amount, write `count(" + input.name() + ")`, in the noise too");
            }
        }
    }

    private void warnOfUnusedDeviations(List<Element> uncertain, List<ObserverSpec> observers) {
        if (diagnostics.errorCount() > 0
                || observers.stream().noneMatch(spec -> spec.kind().isFilter())) return;
        for (Element parameter : uncertain) {
            String family = parameter.declaration().target().name();
            boolean isTracked = observers.stream()
                    .flatMap(spec -> spec.tracked().keySet().stream())
                    .anyMatch(variable ->
                            variable.name().equals(family) || variable.name().startsWith(family + "["));
            if (isTracked) continue;
            diagnostics.warning(
                    Code.UNUSED_SD,
                    parameter.position(),
                    "`" + family
                            + "` has an `sd`, but no observer tracks it, so it is taken as exact and no interval includes that uncertainty",
                    "add `track " + family
                            + " drift 0` to the filter's block, or write a prior such as `~ lognormal(0.3)` in place of the `sd`");
        }
    }

    private String name(Position position) {
        Statement.Body first = statements.isEmpty() ? null : statements.get(0).body();
        if (!(first instanceof Statement.ModelName || first instanceof Statement.Broken)) {
            diagnostics.error(
                    Code.MODEL_LINE,
                    position,
                    "a model starts with its name",
                    "write a line such as `model Sir` first");
        }
        for (Statement statement : statements) {
            Statement.Body body = statement.body();
            if (body instanceof Statement.ModelName
                    && first instanceof Statement.ModelName
                    && !statement.position().equals(position)) {
                diagnostics.error(Code.MODEL_LINE, statement.position(), "a file holds one model");
            }
            boolean single = body instanceof Statement.ModelName
                    || body instanceof Statement.TimeUnit
                    || body instanceof Statement.Observer;
            if (single && !statement.loops().isEmpty())
                diagnostics.error(Code.SYNTAX, statement.position(), "this statement cannot be repeated with `for`");
        }
        return first instanceof Statement.ModelName line ? line.name() : "";
    }

    /**
     * Warns about conditions that mix the time and a state. The switching times of a condition on time alone are
     * computed in advance. Those of a mixed condition can only be detected during integration, which may step over a
     * short pulse.
     */
    private void warnOfSwitchesInTimeAndState(List<Expr> rates) {
        Set<Expr> inRates = Set.copyOf(Walk.nodes(rates));
        context.switches.forEach((value, position) -> {
            List<Expr> states = Walk.variables(List.of(value), Role.STATE);
            boolean isInRates = inRates.contains(value) || inRates.containsAll(value.arguments());
            if (states.isEmpty() || !value.uses(Role.TIME) || !isInRates) return;
            diagnostics.warning(
                    Code.SWITCH,
                    position,
                    "the times of this switch cannot be computed in advance, since it mixes `t` with `" + states.get(0)
                            + "`. The solver detects it from one step to the next, so it may miss a condition that holds very briefly",
                    "if you can, compare the time and the state apart, and join them with `and`");
        });
    }

    private void collectLabels() {
        for (Statement statement : statements) {
            if (statement.body() instanceof Statement.Declaration index
                    && index.sort() == Sort.INDEX
                    && index.value() instanceof Term.Items labels) {
                labels.items().forEach(label -> context.labels.add(((Term.Reference) label).name()));
            }
        }
    }

    private List<ObserverSpec> observers(Scope scope, List<Output> outputs, List<Quantity> quantities, Position start) {
        List<Statement> blocks = statements.stream()
                .filter(statement -> statement.body() instanceof Statement.Observer)
                .toList();
        if (blocks.isEmpty() && !outputs.isEmpty()) {
            String kind = kinds.get(0).word();
            Statement.Observer filter =
                    new Statement.Observer("Filter", new Term.Reference(start, kind, List.of()), List.of());
            blocks = List.of(
                    new Statement(start, filter, List.of(), List.of("observer", "Filter", ":", kind), List.of()));
        }
        Map<String, Position> names = new HashMap<>();
        List<ObserverSpec> observers = new ArrayList<>();
        for (Statement statement : blocks) {
            Statement.Observer block = (Statement.Observer) statement.body();
            // Names that differ only in letter case would give the same class file on Windows and macOS.
            Position earlier = names.putIfAbsent(block.name().toLowerCase(Locale.ROOT), statement.position());
            if (earlier != null) {
                diagnostics.error(
                        Code.DUPLICATE,
                        statement.position(),
                        "the observer on line " + earlier.line() + " has this name too, letter case aside");
            }
            ObserverBlock.check(scope, kinds, outputs, statement, block).ifPresent(spec -> {
                DeclaredValues values = new DeclaredValues(
                        context,
                        Stream.concat(quantities.stream(), spec.parameters().stream())
                                .toList());
                values.check(spec.requirements());
                observers.add(new ObserverSpec(
                        spec.position(),
                        spec.name(),
                        spec.kind(),
                        values.settle(spec.parameters()),
                        spec.measures(),
                        spec.settings(),
                        spec.tracked(),
                        spec.diffusions(),
                        spec.flowNoises(),
                        spec.poles(),
                        spec.gains(),
                        spec.requirements(),
                        spec.words()));
            });
        }
        return observers;
    }
}
