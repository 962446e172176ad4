package org.episcope.generator.design.kalman;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.FusedUpdate;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Populations;
import org.episcope.runtime.internal.kalman.KalmanLayout;
import org.episcope.runtime.internal.numerics.Covariance;
import org.episcope.runtime.internal.numerics.Maths;

/**
 * The {@link FusedUpdate} of a Kalman filter with normal reporting noise. It consists of one Runge-Kutta step, the
 * standard Kalman correction, and checks that none of the general code's special cases applies.
 */
final class FusedKalman {
    private final DesignBuilder builder;
    private final FusedUpdate update;
    private final int size;
    private final List<Expr> mean;
    private final Expr[][] covariance;

    /**
     * The mean and the upper triangle of the covariance, with their rates, for a filter that has no tracked parameters
     * and no counters.
     */
    record Form(
            DesignBuilder builder,
            List<Expr> moments,
            List<Expr> rates,
            Set<Integer> infected,
            SurpriseSettings surprises)
            implements FusedUpdate.Form {
        @Override
        public void write(FusedUpdate update) {
            update.kernel.loadsLate();
            new FusedKalman(builder, update, update.step(moments, rates).values())
                    .correct(moments, infected, surprises);
        }
    }

    private FusedKalman(DesignBuilder builder, FusedUpdate update, List<Expr> stepped) {
        this.builder = builder;
        this.update = update;
        size = builder.states.size();
        mean = new ArrayList<>(stepped.subList(0, size));
        covariance = new Expr[size][size];
        for (int i = 0, at = size; i < size; i++) {
            for (int j = i; j < size; j++) covariance[i][j] = covariance[j][i] = stepped.get(at++);
        }
    }

    private void correct(List<Expr> moments, Set<Integer> infected, SurpriseSettings surprises) {
        Graph graph = builder.graph;
        List<Expr> prior = List.copyOf(mean);
        UnaryOperator<List<Expr>> atPrior = expressions -> update.at(1, builder.states, prior, expressions);
        List<Expr> functions =
                builder.resolve(builder.outputs.stream().map(Output::value).toList());
        List<Expr> arguments =
                builder.resolve(builder.outputs.stream().map(Output::argument).toList());
        List<List<Expr>> slopes = SymbolicMatrix.dense(graph, Calculus.jacobian(functions, builder.states), size);
        List<Expr> deviations = new ArrayList<>(atPrior.apply(arguments));
        List<List<Expr>> rows = new ArrayList<>(slopes.stream().map(atPrior).toList());
        List<Expr> predicted = atPrior.apply(functions);
        for (int j = 0; j < rows.size(); j++) {
            String name = builder.outputNames().get(j);
            Expr variance = SymbolicMatrix.dot(rows.get(j), cross(rows.get(j)));
            update.kernel
                    .puts("prediction", KalmanLayout.predictedMean(j), "mean of " + name, predicted.get(j))
                    .puts("prediction", KalmanLayout.predictedVariance(j), "variance of " + name, variance)
                    .puts("prediction", KalmanLayout.noiseArgument(j), "noise of " + name, deviations.get(j));
        }
        Expr squares = graph.zero();
        Expr variances = graph.one();
        for (int j = 0; j < rows.size(); j++) {
            for (int i = 0; i < size; i++)
                update.requireInRange(mean.get(i), builder.model.states().get(i));
            // The textbook filter linearizes every output at the predicted mean. Any other filter linearizes each
            // output at the mean as corrected by the outputs before it, as the general code does.
            List<Expr> point = surprises.isTextbook() ? prior : List.copyOf(mean);
            List<Expr> valueAndNoise = update.at(1, builder.states, point, List.of(functions.get(j), arguments.get(j)));
            rows.set(j, update.at(1, builder.states, point, slopes.get(j)));
            deviations.set(j, valueAndNoise.get(1));
            List<Expr> cross = cross(rows.get(j));
            Expr total = SymbolicMatrix.dot(rows.get(j), cross)
                    .plus(deviations.get(j).times(deviations.get(j)));
            Expr precision = graph.label(graph.one().over(total), "precision");
            Expr innovation = update.row
                    .get(j)
                    .minus(valueAndNoise.get(0))
                    .minus(SymbolicMatrix.dot(
                            rows.get(j), Lists.tabulate(size, i -> mean.get(i).minus(point.get(i)))));
            Expr squared = innovation.times(innovation).times(precision);
            update.require(squared, surprises.gate());
            if (!deviations.get(j).usesOnly(Role.PARAMETER)) update.require(graph.zero(), deviations.get(j));
            for (int a = 0; a < size; a++) {
                Expr gain = graph.label(cross.get(a).times(precision), "gain " + builder.stateNames.get(a));
                Expr change = gain.times(innovation);
                if (!surprises.isTextbook() && builder.signs.neverNegative(builder.states.get(a)))
                    update.require(change.apply(Op.ABS), mean.get(a).times(KalmanLayout.LONGEST_LINEAR_STEP));
                mean.set(a, mean.get(a).plus(change));
                for (int b = a; b < size; b++)
                    covariance[a][b] = covariance[b][a] = covariance[a][b].minus(gain.times(cross.get(b)));
            }
            squares = squares.plus(squared);
            variances = variances.times(total);
        }
        for (int i = 0; i < size; i++)
            update.requireInRange(mean.get(i), builder.model.states().get(i));
        requireAboveFloor(rows, deviations, infected);
        List<Expr> values = new ArrayList<>(mean);
        for (int i = 0; i < size; i++)
            values.addAll(Arrays.asList(covariance[i]).subList(i, size));
        requireSemidefinite();
        addToLikelihood(squares, variances, surprises.logOrdinary());
        update.replace("moments", moments, values);
    }

    /**
     * Adds the row to the log-likelihood. The innovation variances of many rows are multiplied together, which avoids
     * computing a logarithm at each row.
     */
    private void addToLikelihood(Expr squaredInnovations, Expr variances, Expr logOrdinary) {
        Graph graph = builder.graph;
        update.require(graph.constant(1e-100), variances);
        update.require(variances, graph.constant(1e100));
        List<Expr> before = builder.field("likelihood", List.of("log densities", "variance product"));
        Expr sum = before.get(KalmanLayout.LOG_DENSITIES);
        Expr product = before.get(KalmanLayout.VARIANCE_PRODUCT);
        update.assign(
                sum,
                sum.plus(logOrdinary.plus(-Maths.LOG_TWO_PI / 2).times(builder.outputs.size()))
                        .minus(squaredInnovations.times(0.5)));
        update.assign(product, product.times(variances));
    }

    private List<Expr> cross(List<Expr> row) {
        return Lists.tabulate(size, i -> SymbolicMatrix.dot(row, Arrays.asList(covariance[i])));
    }

    /**
     * Requires each infected compartment to be larger than the reporting noise of an output that measures the infected
     * of its population. The compartment is then above the floor that the general code imposes, so the floor can be
     * omitted.
     */
    private void requireAboveFloor(List<List<Expr>> rows, List<Expr> deviations, Set<Integer> infected) {
        Populations populations = new Populations(builder.model);
        for (int i : new TreeSet<>(infected)) {
            IntStream.range(0, rows.size() * size)
                    .filter(at -> populations.of(at % size) == populations.of(i)
                            && infected.contains(at % size)
                            && !rows.get(at / size).get(at % size).is(0))
                    .findFirst()
                    .ifPresent(at -> update.require(
                            deviations.get(at / size),
                            mean.get(i).times(rows.get(at / size).get(at % size).apply(Op.ABS))));
        }
    }

    /**
     * Requires the covariance to be positive semidefinite, up to rounding. This uses fraction-free Gaussian
     * elimination, since only the signs of the pivots matter.
     */
    private void requireSemidefinite() {
        for (int i = 0; i < size; i++) covariance[i][i] = covariance[i][i].times(1 + Covariance.ROUNDING * size);
        for (int k = 0; k < size; k++) {
            update.require(builder.graph.constant(Double.MIN_NORMAL), covariance[k][k]);
            Expr scale = k == 0
                    ? builder.graph.one()
                    : builder.graph.label(builder.graph.one().over(covariance[k - 1][k - 1]), "scale");
            for (int a = k + 1; a < size; a++) {
                for (int b = a; b < size; b++) {
                    Expr minor =
                            covariance[a][b].times(covariance[k][k]).minus(covariance[k][a].times(covariance[k][b]));
                    covariance[a][b] = k + 2 < size ? minor.times(scale) : minor;
                }
            }
        }
    }
}
