package org.episcope.generator.check;

import org.episcope.generator.model.Jump;
import org.episcope.generator.model.Requirement;
import java.util.stream.Stream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Statement.Sort;
import org.episcope.generator.syntax.Term;
import org.jspecify.annotations.Nullable;

/** Gathers the flows and equations into a rate of change for each state. */
final class Dynamics {
    private final List<Flow> flows = new ArrayList<>();
    private final List<Jump> jumps = new ArrayList<>();
    private final List<Flow> jumpFlows = new ArrayList<>();
    final Set<Integer> infected = new TreeSet<>();

    private final Scope scope;
    private final Context context;
    private final List<Quantity> states;
    private final Map<String, Integer> positions = new HashMap<>();
    private final Map<Integer, List<Expr>> terms = new HashMap<>();
    private final Map<Integer, Position> equations = new HashMap<>();
    private final Set<Integer> inFlows = new HashSet<>();
    private final Set<Integer> inJumps = new HashSet<>();

    Dynamics(Scope scope, List<Quantity> states) {
        this.scope = scope;
        this.states = states;
        context = scope.context;
        for (Quantity state : states) positions.put(state.name(), positions.size());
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
                        .forEach(state -> infected.add(positions.get(state.name())));
            }
        }
    }

    /** Returns the flows, and then a flow whose rate is 0 for each jump. */
    List<Flow> flows() {
        return Stream.concat(flows.stream(), jumpFlows.stream()).toList();
    }

    /** Returns the states that have an equation of their own. */
    List<Integer> withEquations() {
        return equations.keySet().stream().sorted().toList();
    }

    List<Jump> jumps() {
        return jumps.stream()
                .map(jump -> new Jump(jump.position(), flows.size() + jump.flow(), jump.amount(), jump.time(), jump.period()))
                .toList();
    }

    private void addFlow(Position position, Statement.Flow written, Bindings bindings) {
        Flow flow = move(position, written, Sort.FLOW, bindings);
        flows.add(flow);
        inFlows.addAll(List.of(flow.source(), flow.target()));
        if (flow.source() != flow.target()) {
            termsOf(flow.source()).add(flow.rate().negate());
            termsOf(flow.target()).add(flow.rate());
        }
    }

    private void addJump(Position position, Statement.Jump written, Bindings bindings) {
        Flow move = move(position, written.move(), Sort.JUMP, bindings);
        Expr time = ofParameters(written.time(), "the time of a jump", bindings);
        Term every = written.period();
        Expr period = every == null ? context.graph.zero() : ofParameters(every, "the period of a jump", bindings);
        if (every != null)
            scope.requirements.add(Requirement.positive(every.position(), period, "the period of a jump"));
        jumps.add(new Jump(position, jumpFlows.size(), move.rate(), time, period));
        jumpFlows.add(new Flow(move.name(), move.source(), move.target(), context.graph.zero()));
        inJumps.addAll(List.of(move.source(), move.target()));
    }

    private Expr ofParameters(Term term, String what, Bindings bindings) {
        return context.restrict(scope.translator.value(term, bindings), term.position(), what, Role.PARAMETER);
    }

    /** Translates a flow, or a jump with its amount as the rate. */
    private Flow move(Position position, Statement.Flow flow, Sort sort, Bindings bindings) {
        Term.Reference written = flow.name();
        if (written == null) context.countElement(sort, position);
        Optional<Element> named = written == null
                ? Optional.empty()
                : scope.find(written, bindings).filter(element -> element.sort() == sort);
        Expr rate = rate(
                named.map(scope.translator::definition).orElseGet(() -> scope.translator.value(flow.rate(), bindings)),
                flow.rate());
        int source = state(flow.source(), bindings);
        int target = state(flow.target(), bindings);
        // Under a repetition over pairs, such as migration between patches, the diagonal moves nobody.
        if (source >= 0 && source == target && bindings.values().isEmpty()) {
            context.diagnostics.error(
                    Code.DYNAMICS,
                    position,
                    "this " + (sort == Sort.FLOW ? "flow" : "jump") + " leads from `" + states.get(source).name() + "` to itself");
        }
        return new Flow(named.map(Element::name).orElse(""), source, target, rate);
    }

    private void addEquation(Statement.Equation equation, Bindings bindings) {
        Expr rate = rate(scope.translator.value(equation.rate(), bindings), equation.rate());
        int state = state(equation.state(), bindings);
        if (state < 0) return;
        Position earlier = equations.putIfAbsent(state, equation.state().position());
        if (earlier != null) {
            context.diagnostics.error(
                    Code.DYNAMICS,
                    equation.state().position(),
                    "`" + states.get(state).name() + "` already has an equation, on line " + earlier.line());
        }
        termsOf(state).add(rate);
    }

    private Expr rate(Expr value, Term written) {
        return context.restrict(value, written.position(), "a rate", Declarations.DYNAMIC.toArray(Role[]::new));
    }

    private List<Expr> termsOf(int state) {
        return terms.computeIfAbsent(state, unused -> new ArrayList<>());
    }

    private int state(Term.@Nullable Reference reference, Bindings bindings) {
        return reference == null
                ? -1
                : scope.find(reference, bindings, Sort.STATE)
                        .map(state -> positions.get(state.name()))
                        .orElse(-1);
    }

    /** Returns the rates. A state without any is reported only if no other error may be the reason. */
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
