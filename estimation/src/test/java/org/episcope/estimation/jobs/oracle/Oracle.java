package org.episcope.estimation.jobs.oracle;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;

/** Runs a model's text by its equations, or event by event. Every switch and jump in time must fall on the grid. */
public final class Oracle {
    /** The cells of the grid in a day. */
    public static final int GRID = 8;

    private final Network network;
    private final Interpreter clock;

    /** Takes the parameters and inputs that replace the declared ones, as functions of the day. */
    public Oracle(String text, Map<String, DoubleUnaryOperator> given) {
        network = new Network(text, given);
        clock = network.interpreter;
    }

    /**
     * Solves the equations, and returns each column at the end of each cell.
     *
     * @param closes whether a column's period ends on a day
     */
    public List<Map<String, Double>> solve(int days, BiPredicate<String, Integer> closes) {
        OrdinaryDifferentialEquation equations = new OrdinaryDifferentialEquation() {
            @Override
            public int getDimension() {
                return network.x.length;
            }

            @Override
            public double[] computeDerivatives(double time, double[] x) {
                clock.time = time;
                network.x = x;
                double[] rates = new double[x.length];
                network.moves.forEach(move -> network.carry(
                        "", move.source(), move.target(), move.rate().getAsDouble(), rates));
                network.feeds.forEach(
                        feed -> rates[feed.target()] += feed.integrand().getAsDouble());
                return rates;
            }
        };
        return run(days, closes, amount -> amount, (held, share) -> held * share, length -> {
            double end = clock.time + length;
            network.x = new DormandPrince853Integrator(0, length, 1e-10, 1e-11)
                    .integrate(equations, new ODEState(clock.time, network.x), end)
                    .getPrimaryState();
        });
    }

    /** Moves one person at a time (Gillespie 1977). Rates that change with time are read at the middle of each cell. */
    public List<Map<String, Double>> draw(int days, BiPredicate<String, Integer> closes, Random random) {
        List<Network.Move> events =
                network.moves.stream().filter(Network.Move::isWhole).toList();
        double[] below = new double[events.size() + 1];
        return run(
                days,
                closes,
                mean -> poisson(mean, random),
                (held, share) -> (double)
                        random.doubles(Math.round(held)).filter(u -> u < share).count(),
                length -> {
                    clock.time = clock.within;
                    drift(length / 2);
                    for (double left = length; ; ) {
                        for (int k = 0; k < events.size(); k++)
                            below[k + 1] = below[k] + events.get(k).rate().getAsDouble();
                        left -= random.nextExponential() / below[events.size()];
                        if (!(left > 0)) break;
                        double place = random.nextDouble() * below[events.size()];
                        int chosen = 0;
                        while (below[chosen + 1] <= place) chosen++;
                        Network.Move move = events.get(chosen);
                        double[] moved = network.x.clone();
                        network.carry(move.name(), move.source(), move.target(), 1, moved);
                        network.x = moved;
                    }
                    drift(length / 2);
                });
    }

    private static double poisson(double mean, Random random) {
        int count = 0;
        for (double left = mean - random.nextExponential(); left > 0; left -= random.nextExponential()) count++;
        return count;
    }

    /** Moves the amounts that are no people, by the midpoint rule. */
    private void drift(double length) {
        double[] start = network.x;
        for (double part : new double[] {length / 2, length}) {
            double[] moved = start.clone();
            for (Network.Move move : network.moves) {
                if (!move.isWhole())
                    network.carry(
                            move.name(),
                            move.source(),
                            move.target(),
                            part * move.rate().getAsDouble(),
                            moved);
            }
            network.feeds.forEach(feed -> moved[feed.target()] += part * network.with("", feed));
            network.x = moved;
        }
    }

    private List<Map<String, Double>> run(
            int days,
            BiPredicate<String, Integer> closes,
            DoubleUnaryOperator fill,
            DoubleBinaryOperator take,
            DoubleConsumer advance) {
        double length = 1 / (GRID * clock.daysInUnit);
        clock.time = 0;
        clock.within = clock.origin == null ? length / 2 : -length / 2;
        network.start(fill);
        List<Map<String, Double>> rows = new ArrayList<>(List.of(row()));
        for (int cell = 0; cell < days * GRID; cell++) {
            clock.time = cell * length;
            clock.within = (cell + 0.5) * length;
            jump(length, take);
            advance.accept(length);
            clock.time = (cell + 1) * length;
            rows.add(row());
            int day = (cell + 1) / GRID;
            if ((cell + 1) % GRID == 0)
                network.counters.forEach((place, column) -> network.x[place] *= closes.test(column, day) ? 0 : 1);
        }
        return rows;
    }

    /** Takes the jumps that are due, whose amounts all use the states just before. */
    private void jump(double length, DoubleBinaryOperator take) {
        double[] moved = Arrays.copyOf(network.x, network.x.length);
        for (Network.Jump jump : network.jumps) {
            double since = clock.time - jump.time() + length / 2;
            if (since < 0 || since % jump.period() > length) continue;
            double amount = jump.amount().getAsDouble();
            for (int source : jump.sources()) {
                double part = source < 0
                        ? amount
                        : take.applyAsDouble(network.x[source], amount / Math.max(1e-300, network.sum(jump.sources())));
                network.carry(jump.name(), source, jump.target(), part, moved);
            }
        }
        network.x = moved;
    }

    private Map<String, Double> row() {
        Map<String, Double> row = new LinkedHashMap<>();
        network.columns.forEach((name, value) -> row.put(name, value.getAsDouble()));
        return row;
    }
}
