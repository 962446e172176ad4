package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;
import org.episcope.generator.model.Derived;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Jump;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Statement.Sort;
import org.episcope.generator.syntax.Term;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.model.Expansion;
import org.jspecify.annotations.Nullable;

/**
 * Collects the flows, jumps, delays and equations, expands their stages, and builds the time derivative of each state.
 */
final class Dynamics {
    /** The states of the compartments, and then those of the delays. */
    final List<Quantity> states;

    final Set<Integer> infected = new TreeSet<>();

    /** The flows that leave a compartment with stages. */
    final List<StagedExits.Exit> exits = new ArrayList<>();

    private final Scope scope;
    private final Context context;
    private final List<Quantity> compartments;
    private final Map<Expr, Integer> positions = new HashMap<>();
    private final Map<String, Integer> compartmentPositions = new HashMap<>();
    private final List<Flow> flows = new ArrayList<>();
    private final List<Jump> jumps = new ArrayList<>();
    private final List<Flow> jumpFlows = new ArrayList<>();

    /** The flows and the jumps as the modeller wrote them, between compartments. */
    private final List<Description.Flow> writtenFlows = new ArrayList<>();

    private final List<Description.Flow> writtenJumps = new ArrayList<>();
    private final Map<Integer, List<Expr>> terms = new HashMap<>();
    private final Map<Integer, Position> equations = new HashMap<>();
    private final Set<Integer> inFlows = new HashSet<>();
    private final Set<Integer> inJumps = new HashSet<>();

    /**
     * A flow or jump as it was written. {@code sources} lists the stages of its source and is empty for an inflow, and
     * {@code target} is -1 for an outflow.
     */
    private record Move(String name, Expr rate, List<Expr> sources, int target) {}

    Dynamics(Scope scope, List<Quantity> compartments) {
        this.scope = scope;
        this.compartments = compartments;
        context = scope.context;
        states = new ArrayList<>(
                compartments.stream().flatMap(context.stages::expand).toList());
        for (Quantity state : states) positions.put(state.variable(), positions.size());
        for (Quantity compartment : compartments)
            compartmentPositions.put(compartment.name(), compartmentPositions.size());
    }

    void add(Statement statement, Bindings bindings) {
        if (statement.body() instanceof Statement.Flow flow) {
            addFlow(statement.position(), flow, bindings);
        } else if (statement.body() instanceof Statement.Jump jump) {
            addJump(statement.position(), jump, bindings);
        } else if (statement.body() instanceof Statement.Equation equation) {
            addEquation(equation, bindings);
        } else if (statement.body() instanceof Statement.Infected line) {
            for (Term.Reference reference : line.states()) {
                scope.findAll(reference, bindings, Sort.STATE)
                        .forEach(state -> infected.addAll(positionsOf(context.stages.of(state.name()))));
            }
        }
    }

    private List<Integer> positionsOf(List<Expr> variables) {
        return variables.stream().map(this::position).toList();
    }

    private int position(Expr variable) {
        return Objects.requireNonNull(positions.get(variable));
    }

    private void addFlow(Position position, Statement.Flow written, Bindings bindings) {
        Move move = move(position, written, Sort.FLOW, bindings);
        List<Expr> stages = move.sources();
        if (stages.size() > 1) exits.add(new StagedExits.Exit(position, stages, move.rate(), written.stages() != null));
        if (written.stages() == null || stages.isEmpty()) {
            parts(move).forEach(this::add);
            return;
        }
        for (int k = 0; k < stages.size(); k++) {
            boolean isLast = k + 1 == stages.size();
            add(new Flow(
                    isLast ? move.name() : "",
                    position(stages.get(k)),
                    isLast ? move.target() : position(stages.get(k + 1)),
                    Stages.leaving(move.rate(), stages, k),
                    new Flow.Own(move.name())));
        }
    }

    /** Returns a move as one flow, or as one from each stage of its source. */
    private List<Flow> parts(Move move) {
        List<Expr> stages = move.sources();
        if (stages.size() <= 1)
            return List.of(new Flow(
                    move.name(),
                    stages.isEmpty() ? -1 : position(stages.get(0)),
                    move.target(),
                    move.rate(),
                    new Flow.Own(move.name())));
        Expr perHead = Stages.perHead(move.rate(), stages);
        return stages.stream()
                .map(stage -> new Flow(
                        Stages.part(move.name(), stage),
                        position(stage),
                        move.target(),
                        perHead.times(stage),
                        new Flow.Own(move.name())))
                .toList();
    }

    private void add(Flow flow) {
        flows.add(flow);
        inFlows.addAll(List.of(flow.source(), flow.target()));
        if (flow.source() != flow.target()) {
            termsOf(flow.source()).add(flow.rate().negate());
            termsOf(flow.target()).add(flow.rate());
        }
    }

    private void addJump(Position position, Statement.Jump written, Bindings bindings) {
        Move move = move(position, written.move(), Sort.JUMP, bindings);
        Expr time = ofParameters(written.time(), "the time of a jump", bindings);
        Term every = written.period();
        Expr period = every == null ? context.graph.zero() : ofParameters(every, "the period of a jump", bindings);
        if (every != null)
            scope.requirements.add(Requirement.positive(every.position(), period, "the period of a jump"));
        for (Flow part : parts(move)) {
            jumps.add(new Jump(position, jumpFlows.size(), part.rate(), time, period));
            jumpFlows.add(new Flow(part.name(), part.source(), part.target(), context.graph.zero(), part.chance()));
            inJumps.addAll(List.of(part.source(), part.target()));
        }
    }

    private Expr ofParameters(Term term, String what, Bindings bindings) {
        return context.restrict(scope.translator.value(term, bindings), term.position(), what, Role.PARAMETER);
    }

    private Move move(Position position, Statement.Flow flow, Sort sort, Bindings bindings) {
        Term.Reference written = flow.name();
        if (written == null) context.countElement(sort, position);
        Optional<Element> named = written == null
                ? Optional.empty()
                : scope.find(written, bindings).filter(element -> element.sort() == sort);
        // The name of a flow with stages stands for the outflow of the last stage, which differs from the written rate.
        // So the name's definition is reused only for a flow without stages.
        Optional<Expr> defined = named.map(scope.translator::definition).filter(unused -> flow.stages() == null);
        Expr rate = rate(defined.orElseGet(() -> scope.translator.value(flow.rate(), bindings)), flow.rate());
        int source = compartment(flow.source(), bindings);
        int target = compartment(flow.target(), bindings);
        // A flow from a state to itself is allowed in a loop over pairs, such as migration between patches, where it
        // moves nobody.
        if (source >= 0 && source == target && bindings.values().isEmpty()) {
            context.diagnostics.error(
                    Code.DYNAMICS,
                    position,
                    "this " + (sort == Sort.FLOW ? "flow" : "jump") + " leads from `"
                            + compartments.get(source).name() + "` to itself");
        }
        String name = named.map(Element::name).orElse("");
        (sort == Sort.FLOW ? writtenFlows : writtenJumps).add(new Description.Flow(name, source, target));
        boolean staysPut =
                source == target && flow.stages() == null && stagesOf(source).size() > 1;
        return new Move(
                name,
                staysPut ? context.graph.zero() : rate,
                stagesOf(source),
                target < 0 ? -1 : position(stagesOf(target).get(0)));
    }

    private List<Expr> stagesOf(int compartment) {
        return compartment < 0
                ? List.of()
                : context.stages.of(compartments.get(compartment).name());
    }

    private void addEquation(Statement.Equation equation, Bindings bindings) {
        Expr rate = rate(scope.translator.value(equation.rate(), bindings), equation.rate());
        int compartment = compartment(equation.state(), bindings);
        if (compartment < 0) return;
        int state = position(stagesOf(compartment).get(0));
        Position earlier = equations.putIfAbsent(state, equation.state().position());
        if (earlier != null) {
            context.diagnostics.error(
                    Code.DYNAMICS,
                    equation.state().position(),
                    "`" + states.get(state).name() + "` already has an equation, on line " + earlier.line());
        }
        termsOf(state).add(rate);
    }

    /**
     * Adds the delays, once all flows are known. One delay can be the input of another, so all the chains are created
     * before any of their inflows.
     */
    Delays addDelays() {
        Delays delays = new Delays(scope, states.size());
        for (Quantity state : delays.states()) {
            positions.put(state.variable(), states.size());
            states.add(state);
        }
        delays.along().forEach(this::add);
        delays.feed(new Feeds(context, flows, jumpFlows)).forEach(this::add);
        return delays;
    }

    /** Adds the auxiliary flows that exist only so that the given expressions can count them. */
    void addCounts(List<Expr> values) {
        flows.addAll(context.counts.flowsFor(values, new Feeds(context, flows, jumpFlows)));
    }

    private Expr rate(Expr value, Term written) {
        return context.restrict(value, written.position(), "a rate", Declarations.DYNAMIC.toArray(Role[]::new));
    }

    private List<Expr> termsOf(int state) {
        return terms.computeIfAbsent(state, unused -> new ArrayList<>());
    }

    private int compartment(Term.@Nullable Reference reference, Bindings bindings) {
        return reference == null
                ? -1
                : scope.find(reference, bindings, Sort.STATE)
                        .map(state -> compartmentPositions.get(state.name()))
                        .orElse(-1);
    }

    /** Returns the flows, and then a flow whose rate is 0 for each jump. */
    List<Flow> flows() {
        return Stream.concat(flows.stream(), jumpFlows.stream()).toList();
    }

    List<Jump> jumps() {
        return jumps.stream()
                .map(jump -> new Jump(
                        jump.position(), flows.size() + jump.flow(), jump.amount(), jump.time(), jump.period()))
                .toList();
    }

    /** Returns the states that have an equation of their own. */
    List<Integer> withEquations() {
        return equations.keySet().stream().sorted().toList();
    }

    Expansion expansion() {
        if (states.size() == compartments.size() && flows.stream().allMatch(Flow::hasEnd)) return Expansion.NONE;
        return new Expansion(
                Quantity.names(compartments),
                IntStream.range(0, compartments.size())
                        .mapToObj(i -> positionsOf(stagesOf(i)))
                        .toList(),
                Stream.concat(writtenFlows.stream(), writtenJumps.stream()).toList());
    }

    /** Returns the sum of each compartment that has stages, under the compartment's name. */
    Stream<Derived> sums() {
        return compartments.stream()
                .map(Quantity::name)
                .filter(name -> context.stages.of(name).size() > 1)
                .map(name -> new Derived(name, context.graph.sum(context.stages.of(name))));
    }

    /**
     * Returns each state's time derivative. A state with no dynamics is reported only if no earlier error could be the
     * cause.
     */
    List<Expr> rates() {
        boolean sound = context.diagnostics.errorCount() == 0;
        List<Expr> rates = new ArrayList<>();
        for (int i = 0; i < states.size(); i++) {
            Quantity state = states.get(i);
            Position equation = equations.get(i);
            if (equation != null && inFlows.contains(i)) {
                context.diagnostics.error(
                        Code.DYNAMICS,
                        equation,
                        "`" + state.name() + "` has both flows and an equation",
                        "keep one of the two");
            } else if (equation == null && !inFlows.contains(i) && !inJumps.contains(i) && sound) {
                context.diagnostics.error(
                        Code.DYNAMICS,
                        state.position(),
                        "`" + state.name() + "` has neither a flow nor an equation",
                        "if it never changes, write `" + state.name() + "' = 0`");
            }
            rates.add(context.graph.sum(termsOf(i)));
        }
        return rates;
    }
}
