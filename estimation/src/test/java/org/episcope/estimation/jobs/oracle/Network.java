package org.episcope.estimation.jobs.oracle;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.episcope.estimation.jobs.oracle.Interpreter.Line;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Term;

/** A model's compartments, stages, delays and counts as places in one vector, and the moves between those places. */
@SuppressWarnings("ArrayRecordComponent") // These records are never compared.
final class Network implements Interpreter.Names {
    /** A movement between two places, of which -1 is the outside. It is whole if it carries people and not an amount. */
    record Move(String name, int source, int target, DoubleSupplier rate, boolean isWhole) {}

    /** An expression whose integral fills a place: the first stage of a delay, or a count. */
    record Feed(int target, DoubleSupplier integrand) {}

    record Jump(String name, int[] sources, int target, DoubleSupplier amount, double time, double period) {}

    /** A delay, which starts in balance with what it delays. */
    record Chain(int[] stages, DoubleSupplier balance, boolean isWhole) {}

    final Interpreter interpreter;
    final List<Move> moves = new ArrayList<>();
    final List<Feed> feeds = new ArrayList<>();
    final List<Jump> jumps = new ArrayList<>();
    final List<Chain> chains = new ArrayList<>();

    /** The states, derived values and outputs. */
    final Map<String, DoubleSupplier> columns = new LinkedHashMap<>();

    /** The column whose count each place holds. */
    final Map<Integer, String> counters = new HashMap<>();

    double[] x;

    /** The flow or jump that stands for one person in an integrand while the others stand for none; null for rates. */
    private String mover;

    private final Map<String, int[]> states = new LinkedHashMap<>();
    private final Map<String, List<Move>> named = new HashMap<>();
    private final Map<Integer, DoubleSupplier> starts = new LinkedHashMap<>();
    private int size;
    private String reading;

    Network(String text, Map<String, DoubleUnaryOperator> given) {
        interpreter = new Interpreter(text, given, this);
        List<Line<Statement.Flow>> flows = interpreter.lines(Statement.Flow.class);
        Map<String, Integer> stages = new HashMap<>();
        for (Line<Statement.Flow> line : flows) {
            named.put(Interpreter.name(line.body().name(), line.labels()), new ArrayList<>());
            if (line.body().stages() != null)
                stages.put(Interpreter.name(line.body().source(), line.labels()), (int)
                        number(line.body().stages(), line));
        }
        interpreter
                .lines(Statement.Jump.class)
                .forEach(line -> named.put(Interpreter.name(line.body().move().name(), line.labels()), List.of()));
        interpreter
                .lines(Statement.Delay.class)
                .forEach(line -> named.put(Interpreter.name(line.body().name(), line.labels()), new ArrayList<>()));
        for (Line<Statement.Declaration> line : declared(Statement.Sort.STATE)) {
            String name = Interpreter.name(line.body().target(), line.labels());
            int[] places = places(stages.getOrDefault(name, 1));
            states.put(name, places);
            columns.put(name, find(name, false));
            DoubleSupplier start = interpreter.value(line.body().value(), line.labels());
            for (int place : places) starts.put(place, () -> start.getAsDouble() / places.length);
        }
        flows.forEach(this::addFlow);
        interpreter.lines(Statement.Jump.class).forEach(this::addJump);
        interpreter.lines(Statement.Delay.class).forEach(this::addDelay);
        for (Statement.Sort sort : List.of(Statement.Sort.DERIVED, Statement.Sort.OUTPUT)) {
            for (Line<Statement.Declaration> line : declared(sort)) {
                reading = Interpreter.name(line.body().target(), line.labels());
                columns.put(reading, interpreter.value(line.body().value(), line.labels()));
            }
        }
    }

    private List<Line<Statement.Declaration>> declared(Statement.Sort sort) {
        return interpreter.lines(Statement.Declaration.class).stream()
                .filter(line -> line.body().sort() == sort)
                .toList();
    }

    private double number(Term term, Line<?> line) {
        return interpreter.value(term, line.labels()).getAsDouble();
    }

    private int[] places(int count) {
        size += count;
        return IntStream.range(size - count, size).toArray();
    }

    private int[] end(Term state, Line<?> line) {
        return states.getOrDefault(Interpreter.name(state, line.labels()), new int[] {-1});
    }

    double sum(int[] places) {
        double sum = 0;
        for (int place : places) sum += x[place];
        return sum;
    }

    private void add(Move move) {
        moves.add(move);
        if (!move.name.isEmpty()) named.get(move.name).add(move);
    }

    /** A flow with stages carries people along them and out of the last; any other takes from all stages alike. */
    private void addFlow(Line<Statement.Flow> line) {
        String name = Interpreter.name(line.body().name(), line.labels());
        int[] from = end(line.body().source(), line);
        int target = end(line.body().target(), line)[0];
        DoubleSupplier rate = interpreter.value(line.body().rate(), line.labels());
        boolean isStaged = line.body().stages() != null;
        for (int place : from) {
            DoubleSupplier share = place < 0
                    ? rate
                    : () -> x[place] == 0
                            ? 0
                            : rate.getAsDouble() * x[place] / sum(from) * (isStaged ? from.length : 1);
            boolean leaves = !isStaged || place == from[from.length - 1];
            add(new Move(leaves ? name : "", place, leaves ? target : place + 1, share, true));
        }
    }

    private void addJump(Line<Statement.Jump> line) {
        Statement.Flow move = line.body().move();
        jumps.add(new Jump(
                Interpreter.name(move.name(), line.labels()),
                end(move.source(), line),
                end(move.target(), line)[0],
                interpreter.value(move.rate(), line.labels()),
                number(line.body().time(), line),
                line.body().period() == null ? 1e9 : number(line.body().period(), line)));
    }

    private void addDelay(Line<Statement.Delay> line) {
        Statement.Delay delay = line.body();
        int[] places = places(delay.stages() == null ? 4 : (int) number(delay.stages(), line));
        double hazard = places.length / number(delay.mean(), line);
        DoubleSupplier integrand = interpreter.integrand(delay.value(), line.labels());
        boolean isWhole = isSumOfFlows(delay.value(), line);
        feeds.add(new Feed(places[0], integrand));
        chains.add(new Chain(places, () -> integrand.getAsDouble() / hazard, isWhole));
        for (int place : places) {
            boolean isLast = place == size - 1;
            add(new Move(
                    isLast ? Interpreter.name(delay.name(), line.labels()) : "",
                    place,
                    isLast ? -1 : place + 1,
                    () -> hazard * x[place],
                    isWhole));
        }
    }

    private boolean isSumOfFlows(Term term, Line<?> line) {
        if (term instanceof Term.Operation sum && sum.operator().equals("+"))
            return isSumOfFlows(sum.left(), line) && isSumOfFlows(sum.right(), line);
        return term instanceof Term.Reference && named.containsKey(Interpreter.name(term, line.labels()));
    }

    @Override
    public DoubleSupplier find(String name, boolean isIntegrand) {
        int[] places = states.get(name);
        if (places != null) return () -> sum(places);
        List<Move> parts = named.get(name);
        if (parts == null) return null;
        return () -> {
            if (isIntegrand && mover != null) return mover.equals(name) ? 1 : 0;
            double rate = 0;
            for (Move part : parts) rate += part.rate.getAsDouble();
            return rate;
        };
    }

    @Override
    public DoubleSupplier count(DoubleSupplier integrand) {
        int place = places(1)[0];
        feeds.add(new Feed(place, integrand));
        counters.put(place, reading);
        return () -> x[place];
    }

    /** Puts the starting values in place, with a way to fill each stage of a delay of people from its mean. */
    void start(DoubleUnaryOperator fill) {
        x = new double[size];
        starts.forEach((place, value) -> x[place] = value.getAsDouble());
        for (Chain chain : chains)
            Arrays.fill(x, chain.stages[0], chain.stages[0] + chain.stages.length, chain.balance.getAsDouble());
        chains.stream()
                .filter(Chain::isWhole)
                .flatMapToInt(chain -> Arrays.stream(chain.stages))
                .forEach(place -> x[place] = fill.applyAsDouble(x[place]));
    }

    /** Returns a feed's value with one mover, or with none if the name is empty. */
    double with(String name, Feed feed) {
        mover = name;
        double value = feed.integrand.getAsDouble();
        mover = null;
        return value;
    }

    /** Adds an amount that moves to the changes, both at its ends and in each feed that names it. */
    void carry(String name, int source, int target, double amount, double[] changes) {
        if (source >= 0) changes[source] -= amount;
        if (target >= 0) changes[target] += amount;
        if (name.isEmpty() || amount == 0) return;
        for (Feed feed : feeds) changes[feed.target] += amount * (with(name, feed) - with("", feed));
    }
}
