package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.model.Setting;
import org.episcope.generator.model.Tracking;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Statement.Sort;
import org.episcope.generator.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * Checks the lines of one observer block. Whether that kind of observer suits the model is checked later, when it is
 * designed.
 */
final class ObserverBlock {
    private static final Role[] NOISE_ROLES = Declarations.DYNAMIC.toArray(Role[]::new);

    private final Scope scope;
    private final Context context;
    private final Translator translator;
    private final Declarations declarations;
    private final BlockSyntax kind;
    private final Map<String, Output> outputs = new LinkedHashMap<>();
    private final Map<String, Position> seen = new HashMap<>();
    private final List<ObserverSpec.Measure> measures = new ArrayList<>();
    private final Map<Setting, Expr> settings = new HashMap<>();
    private final Map<Expr, Tracking> tracked = new LinkedHashMap<>();
    private final Map<Expr, Expr> diffusions = new LinkedHashMap<>();
    private final Map<String, Expr> flowNoises = new LinkedHashMap<>();
    private final List<ObserverSpec.Gain> gains = new ArrayList<>();
    private ObserverSpec.@Nullable Poles poles;

    private ObserverBlock(Scope scope, BlockSyntax kind, List<Output> outputs) {
        this.scope = scope;
        this.kind = kind;
        context = scope.context;
        translator = scope.translator;
        declarations = new Declarations(scope);
        outputs.forEach(output -> this.outputs.put(output.name(), output));
    }

    static Optional<ObserverSpec> check(
            Scope model, List<BlockSyntax> kinds, List<Output> outputs, Statement statement, Statement.Observer block) {
        Optional<BlockSyntax> kind = kinds.stream()
                .filter(known -> known.word().equals(block.kind().name()))
                .findFirst();
        if (kind.isEmpty()) {
            model.context.diagnostics.error(
                    Code.SETTING,
                    block.kind().position(),
                    "`" + block.kind().name() + "` is not a kind of observer",
                    "the kinds are "
                            + Diagnostics.quote(
                                    kinds.stream().map(BlockSyntax::word).toList()));
        }
        return kind.map(known -> new ObserverBlock(new Scope(model.context, model, block.lines()), known, outputs)
                .read(statement, block));
    }

    private ObserverSpec read(Statement statement, Statement.Observer block) {
        Position position = statement.position();
        int errors = context.diagnostics.errorCount();
        List<Quantity> parameters = declarations.quantities(Sort.PARAMETER);
        declarations.checkUnused();
        for (Statement line : block.lines()) {
            if (line.body() instanceof Statement.Measure measure)
                translator.repeat(line.loops(), Bindings.NONE, bindings -> measure(measure, bindings));
        }
        if (block.lines().stream().noneMatch(line -> line.body() instanceof Statement.Measure)) {
            outputs.values().forEach(output -> measures.add(new ObserverSpec.Measure(position, output, output)));
        }
        for (Statement line : block.lines())
            translator.repeat(line.loops(), Bindings.NONE, bindings -> line(line, bindings));
        if (context.diagnostics.errorCount() == errors
                && block.lines().stream().noneMatch(line -> line.body() instanceof Statement.Broken)) {
            checkRequired(position);
        }
        return new ObserverSpec(
                position,
                block.name(),
                kind,
                parameters,
                measures,
                settings,
                tracked,
                diffusions,
                flowNoises,
                poles,
                gains,
                declarations.requirements,
                statement.words());
    }

    private void checkRequired(Position position) {
        for (Setting setting : kind.settings()) {
            if (setting.isRequired() && !settings.containsKey(setting)) {
                context.diagnostics.error(
                        Code.SETTING,
                        position,
                        "an observer of kind `" + kind.word() + "` needs a line `" + setting.name() + " = ...`");
            }
        }
        if (kind.allows(BlockSyntax.Clause.POLES) && (poles == null) == gains.isEmpty()) {
            context.diagnostics.error(
                    Code.SETTING,
                    position,
                    "an observer of kind `" + kind.word() + "` needs either `poles = [...]` or `gain` lines");
        }
    }

    private void measure(Statement.Measure line, Bindings bindings) {
        for (int i = 0; i < line.outputs().size(); i++) {
            Position position = line.outputs().get(i).position();
            Term.Reference count = line.counts().get(i);
            List<Output> targets = findOutputs(line.outputs().get(i), bindings);
            List<Output> sources = count == null ? targets : findOutputs(count, bindings);
            if (count != null && !kind.allows(BlockSyntax.Clause.REBUILD)) {
                context.diagnostics.error(
                        Code.SETTING,
                        position,
                        "an observer of kind `" + kind.word() + "` reads a count as it is",
                        "write `measure " + count.name() + "`");
            } else if (targets.size() != sources.size() && !targets.isEmpty() && !sources.isEmpty()) {
                context.diagnostics.error(
                        Code.SETTING,
                        position,
                        "an array of outputs must be reconstructed from an array of counts of the same length");
            }
            for (int j = 0; j < Math.min(targets.size(), sources.size()); j++) {
                Output target = targets.get(j);
                Output source = sources.get(j);
                if (count != null
                        && (target.isCount() || !source.isCount())
                        && !source.value().uses(Role.ERROR)) {
                    context.diagnostics.error(
                            Code.SETTING, position, "`measure y from c` needs a continuous output y and a count c");
                }
                if (isFirst("measure " + target.name(), position)) {
                    measures.add(new ObserverSpec.Measure(position, target, source));
                }
            }
        }
    }

    private List<Output> findOutputs(Term.Reference reference, Bindings bindings) {
        return scope.findAll(reference, bindings, Sort.OUTPUT).stream()
                .map(element -> Objects.requireNonNull(outputs.get(element.name())))
                .toList();
    }

    private void line(Statement line, Bindings bindings) {
        Statement.Body body = line.body();
        Position position = line.position();
        if (body instanceof Statement.Setting setting && allows(setting.name(), position)) {
            setting(setting, position, bindings);
        } else if (body instanceof Statement.Track track && allows("track", position)) {
            track(track, position, bindings);
        } else if (body instanceof Statement.Diffusion diffusion && allows("diffusion", position)) {
            diffusion(diffusion, bindings);
        } else if (body instanceof Statement.FlowNoise noise && allows("environmental", position)) {
            flowNoise(noise, bindings);
        } else if (body instanceof Statement.Gain gain && allows("gain", position)) {
            gain(gain, position, bindings);
        }
    }

    private boolean allows(String word, Position position) {
        if (kind.lines().contains(word)) return true;
        String near = Diagnostics.suggest(word, kind.lines());
        context.diagnostics.error(
                Code.SETTING,
                position,
                "an observer of kind `" + kind.word() + "` has no `" + word + "`",
                near.isEmpty() ? "it has " + Diagnostics.quote(kind.lines()) : near);
        return false;
    }

    private boolean isFirst(String what, Position position) {
        Position earlier = seen.putIfAbsent(what, position);
        if (earlier != null)
            context.diagnostics.error(
                    Code.DUPLICATE, position, "`" + what + "` is already given, on line " + earlier.line());
        return earlier == null;
    }

    private void track(Statement.Track line, Position position, Bindings bindings) {
        List<Element> targets = scope.findAll(line.parameter(), bindings, Sort.PARAMETER);
        Expr drift = noiseLevel("drift", line.drift(), bindings);
        Optional<Expr> revert = Optional.ofNullable(line.revert())
                .map(term -> value(Setting.optional("revert", Setting.Rule.POSITIVE), term, bindings));
        for (Element target : targets) {
            if (isFirst("drift of " + target.name(), line.drift().position()))
                tracked.put(translator.variable(target), new Tracking(position, drift, revert, line.isLogit()));
        }
    }

    /**
     * Reads a {@code diffusion} line. The variance of a compartment with stages is divided equally among the stages.
     */
    private void diffusion(Statement.Diffusion line, Bindings bindings) {
        List<Element> targets = scope.findAll(line.state(), bindings, Sort.STATE);
        Expr value = noiseLevel("diffusion", line.deviation(), bindings);
        for (Element target : targets) {
            if (!isFirst("diffusion of " + target.name(), line.deviation().position())) continue;
            List<Expr> stages = context.stages.of(target.name());
            stages.forEach(stage -> diffusions.put(stage, value.times(1 / Math.sqrt(stages.size()))));
        }
    }

    private void flowNoise(Statement.FlowNoise line, Bindings bindings) {
        Expr value = noiseLevel("environmental", line.deviation(), bindings);
        for (Element flow : scope.findAll(line.flow(), bindings, Sort.FLOW)) {
            if (flow.declaration().clauses().line() instanceof Statement.Delay) {
                context.diagnostics.error(
                        Code.WRONG_KIND,
                        line.flow().position(),
                        "`" + flow.name() + "` is a delay, which has no environmental noise of its own",
                        "name the flow that it follows");
            } else if (isFirst("environmental " + flow.name(), line.deviation().position())) {
                flowNoises.put(flow.name(), value);
            }
        }
    }

    private Expr noiseLevel(String word, Term term, Bindings bindings) {
        Expr value = context.restrict(translator.value(term, bindings), term.position(), "`" + word + "`", NOISE_ROLES);
        if (value.usesOnly(Role.PARAMETER))
            declarations.requirements.add(Requirement.notNegative(term.position(), value, "`" + word + "`"));
        return value;
    }

    private void setting(Statement.Setting line, Position position, Bindings bindings) {
        String name = line.name();
        if (!isFirst(name, position)) return;
        Optional<Setting> setting = kind.setting(name);
        if (setting.isPresent()) {
            settings.put(setting.get(), value(setting.get(), line.value(), bindings));
        } else if (name.equals("poles")) {
            poles = poles(line.value(), bindings);
        } else {
            context.diagnostics.error(Code.SETTING, position, "`" + name + "` must be followed by a name");
        }
    }

    private Expr value(Setting setting, Term term, Bindings bindings) {
        String what = "`" + setting.name() + "`";
        return switch (setting.rule()) {
            case NOISE_LEVEL -> noiseLevel(setting.name(), term, bindings);
            case FLAG -> {
                String word = term instanceof Term.Reference reference ? reference.name() : "";
                if (!word.equals("true") && !word.equals("false"))
                    context.diagnostics.error(Code.SETTING, term.position(), what + " is `true` or `false`");
                yield context.graph.constant(word.equals("true") ? 1 : 0);
            }
            case POSITIVE, NOT_NEGATIVE -> {
                Expr value = context.restrict(translator.value(term, bindings), term.position(), what, Role.PARAMETER);
                declarations.requirements.add(
                        setting.rule() == Setting.Rule.POSITIVE
                                ? Requirement.positive(term.position(), value, what)
                                : Requirement.notNegative(term.position(), value, what));
                yield value;
            }
        };
    }

    private ObserverSpec.Poles poles(Term term, Bindings bindings) {
        List<Term> items = term instanceof Term.Items list ? list.items() : List.of(term);
        Role[] allowed = {Role.TIME, Role.PARAMETER, Role.INPUT, Role.UNCERTAIN, Role.MEASURED};
        return new ObserverSpec.Poles(
                term.position(),
                items.stream()
                        .map(item -> ofMeasurements(item, bindings, "a pole", allowed))
                        .toList());
    }

    private Expr ofMeasurements(Term term, Bindings bindings, String what, Role... allowed) {
        Expr value = context.restrict(translator.value(term, bindings), term.position(), what, allowed);
        for (Expr used : Walk.variables(List.of(value), Role.MEASURED)) {
            if (measureOf(used.name()) < 0) {
                return context.error(
                        Code.DEPENDENCY,
                        term.position(),
                        what + " cannot depend on `" + used + "`, which is not among the measured signals",
                        "");
            }
        }
        return value;
    }

    private int measureOf(String output) {
        return measures.stream()
                .map(measure -> measure.output().name())
                .toList()
                .indexOf(output);
    }

    private void gain(Statement.Gain gain, Position position, Bindings bindings) {
        boolean interval = kind.allows(BlockSyntax.Clause.BOUND_GAIN);
        if (interval == gain.side().isEmpty()) {
            context.diagnostics.error(
                    Code.SETTING,
                    position,
                    interval
                            ? "write `gain upper(X)` or `gain lower(X)`"
                            : "write `gain X`: this observer has no bounds");
            return;
        }
        Expr value = interval
                ? ofMeasurements(
                        gain.value(),
                        bindings,
                        "a gain",
                        Role.TIME,
                        Role.PARAMETER,
                        Role.INPUT,
                        Role.MEASURED,
                        Role.LOWER,
                        Role.UPPER)
                : ofMeasurements(
                        gain.value(),
                        bindings,
                        "a gain",
                        Role.TIME,
                        Role.PARAMETER,
                        Role.INPUT,
                        Role.UNCERTAIN,
                        Role.MEASURED,
                        Role.STATE);
        int measure = measures.size() == 1 ? 0 : -1;
        if (gain.output() != null) {
            Optional<Element> output = scope.find(gain.output(), bindings, Sort.OUTPUT);
            if (output.isEmpty()) return;
            measure = measureOf(output.get().name());
        }
        if (measure < 0) {
            context.diagnostics.error(
                    Code.SETTING,
                    position,
                    "a gain must name one of the measured outputs",
                    "write `gain X from y = ...`");
            return;
        }
        Role role = interval ? Role.valueOf(gain.side().toUpperCase(Locale.ROOT)) : Role.STATE;
        for (Element state : scope.findAll(gain.state(), bindings, Sort.STATE)) {
            String line = "gain " + context.graph.variable(role, state.name()) + " from "
                    + measures.get(measure).output().name();
            if (!isFirst(line, position)) continue;
            List<Expr> stages = context.stages.of(state.name());
            for (Expr stage : stages) {
                gains.add(new ObserverSpec.Gain(
                        context.graph.variable(role, stage.name()), measure, value.times(1.0 / stages.size())));
            }
        }
    }
}
