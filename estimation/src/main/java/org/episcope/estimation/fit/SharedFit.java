package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.Fit;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.BayesianFilter;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/**
 * Fits many series, with some unknowns shared by all and the others specific to each series (its own unknowns). The
 * Hessian is a block arrowhead matrix, so each series' own unknowns can be eliminated separately, and a Newton step
 * takes time linear in the number of series.
 */
public final class SharedFit {
    private static final int MOST_ROUNDS = 40;

    /** The offsets, on the unconstrained scale, at which each shared unknown is tried before an optimum is accepted. */
    private static final double[] PROBES = {2, -2, 0.7, -0.7, 0.1, -0.1};

    private final List<Member> members;
    private final int[] shared;
    private final int[] own;

    /** One series, with the current values of its unknowns. */
    private final class Member {
        final Problem problem;
        final NegativeLogLikelihood objective;
        final double[] steps;
        final Random random;
        Point point;

        Member(Problem problem, NegativeLogLikelihood objective) {
            this.problem = problem;
            this.objective = objective;
            random = new Random(problem.fingerprint());
            steps = Curvature.firstSteps(objective.unknowns.size());
            point = objective.at(
                    objective.unknowns.stream().mapToDouble(Unknown::start).toArray());
        }

        /**
         * Optimises this series' own unknowns from their current values, with the shared ones fixed. If {@code fromFar}
         * is true, the search takes larger steps and is repeated from the initial estimates.
         */
        void settle(boolean fromFar) {
            List<Integer> free = Arrays.stream(own).boxed().toList();
            point = objective.minimize(point, free, fromFar ? 0.7 : 0.2, 1e-3);
            if (!fromFar) return;
            double[] z = point.z().clone();
            for (int i : own) z[i] = objective.unknowns.get(i).start();
            Point again = objective.minimize(objective.at(z), free, 1.5, 1e-3);
            if (again.value() < point.value()) point = again;
        }

        Elimination eliminate() {
            Curvature curvature = objective.isNoisy()
                    ? Curvature.ofNoisyLikelihood(objective, point.z(), steps, random)
                    : new Curvature(objective, point, steps);
            RealMatrix covariance = Curvature.covariance(curvature.hessian.getSubMatrix(own, own));
            RealMatrix response = covariance
                    .multiply(curvature.hessian.getSubMatrix(own, shared))
                    .scalarMultiply(-1);
            RealVector ownSlope = part(curvature.slope, own);
            return new Elimination(
                    covariance,
                    response,
                    covariance.operate(ownSlope).mapMultiply(-1),
                    part(curvature.slope, shared).add(response.preMultiply(ownSlope)),
                    curvature
                            .hessian
                            .getSubMatrix(shared, shared)
                            .add(curvature.hessian.getSubMatrix(shared, own).multiply(response)));
        }

        Point moved(Elimination part, RealVector sharedMove, double length) {
            RealVector ownMove =
                    part.move().add(part.response().operate(sharedMove)).mapMultiply(length);
            double[] z = point.z().clone();
            for (int k = 0; k < shared.length; k++) z[shared[k]] += length * sharedMove.getEntry(k);
            for (int k = 0; k < own.length; k++) z[own[k]] += Curvature.shortening(ownMove) * ownMove.getEntry(k);
            return objective.at(z);
        }
    }

    /**
     * The quadratic approximation of one series' objective as a function of the shared unknowns, with the series' own
     * unknowns optimised out.
     *
     * @param covariance the covariance of the own unknowns, given the shared ones
     * @param response the derivatives of the best values of the own unknowns with respect to the shared ones
     * @param move the Newton step of the own unknowns when the shared ones are fixed
     */
    private record Elimination(
            RealMatrix covariance, RealMatrix response, RealVector move, RealVector slope, RealMatrix hessian) {}

    private SharedFit(
            FitOptions options,
            List<Problem> problems,
            List<Unknown> unknowns,
            List<String> sharedNames,
            boolean isBayesian) {
        shared = IntStream.range(0, unknowns.size())
                .filter(i -> sharedNames.contains(unknowns.get(i).name()))
                .toArray();
        own = IntStream.range(0, unknowns.size())
                .filter(i -> !sharedNames.contains(unknowns.get(i).name()))
                .toArray();
        // Divide the log-prior of a shared unknown among the series, so that it counts once in the total.
        double[] priorShares = unknowns.stream()
                .limit(isBayesian ? unknowns.size() : 0)
                .mapToDouble(unknown -> sharedNames.contains(unknown.name()) ? 1.0 / problems.size() : 1)
                .toArray();
        AtomicInteger runs = new AtomicInteger();
        members = problems.parallelStream()
                .map(problem -> {
                    BayesianFilter filter = problem.filter();
                    List<Unknown> its = unknowns.stream()
                            .map(unknown -> sharedNames.contains(unknown.name())
                                    ? unknown
                                    : Unknown.of(filter, unknown.name(), problem.series()))
                            .toList();
                    return new Member(
                            problem,
                            new NegativeLogLikelihood(
                                    List.of(problem),
                                    its,
                                    priorShares,
                                    unused -> options.progress().accept(runs.incrementAndGet())));
                })
                .toList();
    }

    private static RealVector part(RealVector vector, int[] positions) {
        return new ArrayRealVector(
                Arrays.stream(positions).mapToDouble(vector::getEntry).toArray(), false);
    }

    /**
     * Returns a fit for each series, which lists both the shared unknowns and the series' own. If all the unknowns are
     * shared, every series gets the same fit.
     */
    public static List<Fit> fit(FitOptions options, List<Problem> problems, List<String> sharedNames) {
        List<Unknown> unknowns = Fitting.unknowns(options, problems);
        List<String> names = unknowns.stream().map(Unknown::name).toList();
        if (sharedNames.isEmpty() || !names.containsAll(sharedNames))
            throw new IllegalArgumentException("--shared takes some of the unknowns, which are " + Text.quote(names));
        if (sharedNames.containsAll(names)) return Collections.nCopies(problems.size(), Fitting.fit(options, problems));
        boolean isBayesian = Fitting.hasPriors(unknowns, problems.get(0));
        SharedFit fit = new SharedFit(options, problems, unknowns, sharedNames, isBayesian);
        List<String> warnings = new ArrayList<>();
        if (!fit.converge())
            warnings.add(
                    "the optimum was not reached: the likelihood still rises from these values. Fit again from them, or fit fewer unknowns");
        if (isBayesian) Fitting.warnOfMissingPriors(unknowns, problems.get(0), warnings);
        return fit.results(options, warnings, isBayesian);
    }

    private double total() {
        return members.stream().mapToDouble(member -> member.point.value()).sum();
    }

    private static RealMatrix sharedCovariance(List<Elimination> parts) {
        return Curvature.covariance(
                parts.stream().map(Elimination::hessian).reduce(RealMatrix::add).orElseThrow());
    }

    /**
     * Optimises with particle filters, and returns whether the search converged. Monte Carlo noise hides whether a step
     * improves the fit, so every Newton step is accepted. Once the steps are short they are scaled by 1, 1/2 and 1/3,
     * which averages out the noise (Robbins and Monro 1951).
     */
    private boolean convergeThroughNoise() {
        members.parallelStream()
                .forEach(member -> member.point = new NoisySearch(member.objective, member.point.z(), own).best);
        int settled = 0;
        for (int round = 0; round < MOST_ROUNDS && settled < 3; round++) {
            List<Elimination> parts =
                    members.parallelStream().map(Member::eliminate).toList();
            RealVector slope = parts.stream()
                    .map(Elimination::slope)
                    .reduce(RealVector::add)
                    .orElseThrow();
            RealVector newton = sharedCovariance(parts).operate(slope).mapMultiply(-1);
            RealVector move = newton.mapMultiply(Math.min(1, 0.5 / newton.getLInfNorm()));
            if (settled > 0 || (round > 0 && -slope.dotProduct(newton) < 2.0 * shared.length)) settled++;
            double length = 1.0 / Math.max(1, settled);
            IntStream.range(0, members.size())
                    .parallel()
                    .forEach(k -> members.get(k).point = members.get(k).moved(parts.get(k), move, length));
        }
        return settled == 3;
    }

    private boolean converge() {
        if (members.get(0).objective.isNoisy()) return convergeThroughNoise();
        members.parallelStream().forEach(member -> member.settle(true));
        for (Member member : members) {
            if (member.point.value() >= Point.IMPOSSIBLE) {
                throw new DataException("series " + (members.indexOf(member) + 1)
                        + " has no likelihood at the initial estimate of the shared unknowns; in the last trial, "
                        + member.objective.lastFailure());
            }
        }
        for (int round = 0; round < MOST_ROUNDS; round++) {
            double before = total();
            step();
            if (before - total() > 0.01) continue;
            // With the final shared values, a series may have a better local optimum for its own unknowns.
            members.parallelStream().forEach(member -> member.settle(true));
            if (before - total() < noise() && !probe()) return true;
        }
        return false;
    }

    /** Returns the smallest change in the total objective that can be distinguished from the optimisers' error. */
    private double noise() {
        return 0.05 + 0.002 * members.size();
    }

    private List<Point> points() {
        return members.stream().map(member -> member.point).toList();
    }

    private void goBackTo(List<Point> points) {
        for (int k = 0; k < members.size(); k++) members.get(k).point = points.get(k);
    }

    /** Moves the shared unknowns, refits each series' own unknowns, and returns the increase in the total objective. */
    private double shift(RealVector move) {
        double before = total();
        members.parallelStream().forEach(member -> {
            double[] z = member.point.z().clone();
            for (int k = 0; k < shared.length; k++) z[shared[k]] += move.getEntry(k);
            member.point = member.objective.at(z);
            member.settle(false);
        });
        return total() - before;
    }

    /**
     * Evaluates the profile likelihood on both sides of each shared unknown, and returns whether that found a better
     * point. This is needed because a kink in one series' likelihood spoils the finite differences, so that a Newton
     * step can fail far from the optimum.
     */
    private boolean probe() {
        List<Point> old = points();
        for (int k = 0; k < shared.length; k++) {
            for (double distance : PROBES) {
                RealVector move = new ArrayRealVector(shared.length);
                move.setEntry(k, distance);
                if (shift(move) < -noise()) return true;
                goBackTo(old);
            }
        }
        return false;
    }

    /**
     * Rescales the standard deviation of each shared unknown, until the profile log-likelihood drops by about 2 at a
     * distance of two standard deviations, as it would for a normal distribution.
     */
    private RealMatrix checkedAgainstProfile(RealMatrix covariance) {
        List<Point> old = points();
        double[] scales = new double[shared.length];
        for (int k = 0; k < shared.length; k++) {
            RealVector reach = covariance.getColumnVector(k).mapMultiply(2 / Math.sqrt(covariance.getEntry(k, k)));
            scales[k] = 1;
            for (int round = 0; round < 8 && scales[k] * reach.getLInfNorm() < 1; round++) {
                double rise = 0;
                for (int side : new int[] {-1, 1}) {
                    rise += shift(reach.mapMultiply(side * scales[k])) / 2;
                    goBackTo(old);
                }
                if (!(rise < 1e3)) break;
                scales[k] *= Math.sqrt(2 / Math.max(rise, 0.08));
                if (rise > 1 && rise < 4) break;
            }
        }
        RealMatrix scale = MatrixUtils.createRealDiagonalMatrix(scales);
        return scale.multiply(covariance).multiply(scale);
    }

    /**
     * Takes a Newton step in the shared unknowns. The step is shortened until the total objective improves after each
     * series' own unknowns are refitted.
     */
    private void step() {
        List<Elimination> parts =
                members.parallelStream().map(Member::eliminate).toList();
        RealVector newton = sharedCovariance(parts)
                .operate(parts.stream()
                        .map(Elimination::slope)
                        .reduce(RealVector::add)
                        .orElseThrow())
                .mapMultiply(-1);
        RealVector move = newton.mapMultiply(Math.min(1, 0.5 / newton.getLInfNorm()));
        double before = total();
        List<Point> old = points();
        for (double length : new double[] {1, 0.3, 0.05}) {
            IntStream.range(0, members.size()).parallel().forEach(k -> {
                Member member = members.get(k);
                member.point = member.moved(parts.get(k), move, length);
                member.settle(false);
            });
            if (total() < before) return;
            goBackTo(old);
        }
    }

    /**
     * Returns the fit of each series. The intervals and draws come from the normal approximation at the optimum, on the
     * unconstrained scales.
     */
    private List<Fit> results(FitOptions options, List<String> warnings, boolean isBayesian) {
        List<Elimination> parts =
                members.parallelStream().map(Member::eliminate).toList();
        RealMatrix sharedCovariance = members.get(0).objective.isNoisy()
                ? sharedCovariance(parts)
                : checkedAgainstProfile(sharedCovariance(parts));
        List<double[]> sharedMoves =
                Fitting.around(new double[shared.length], sharedCovariance).points();
        double logLikelihood = members.stream()
                .mapToDouble(member -> member.objective.logLikelihood(member.point.z()))
                .sum();
        return IntStream.range(0, members.size())
                .parallel()
                .mapToObj(m -> {
                    Member member = members.get(m);
                    Elimination part = parts.get(m);
                    RealMatrix ownCovariance = part.covariance()
                            .add(part.response()
                                    .multiply(sharedCovariance)
                                    .multiply(part.response().transpose()));
                    double[] best = member.point.z();
                    Fit.Value[] values = new Fit.Value[best.length];
                    for (int k = 0; k < shared.length; k++)
                        values[shared[k]] = value(member, shared[k], sharedCovariance.getEntry(k, k));
                    for (int k = 0; k < own.length; k++)
                        values[own[k]] = value(member, own[k], ownCovariance.getEntry(k, k));
                    List<Fit.Value> all = new ArrayList<>(List.of(values));
                    List<Map<String, Double>> draws = List.of();
                    if (isBayesian || !options.derived().isEmpty()) {
                        Proposal given = new Proposal(new ArrayRealVector(own.length), part.covariance());
                        Random random = new Random(m);
                        List<double[]> points = sharedMoves.stream()
                                .limit(Fitting.DRAWS / 4)
                                .map(move -> {
                                    double[] z = best.clone();
                                    double[] ownMove = new ArrayRealVector(
                                                    part.response().operate(move))
                                            .add(given.step(random))
                                            .toArray();
                                    for (int k = 0; k < shared.length; k++) z[shared[k]] += move[k];
                                    for (int k = 0; k < own.length; k++) z[own[k]] += ownMove[k];
                                    return z;
                                })
                                .toList();
                        all.addAll(Fitting.derived(
                                options,
                                member.objective,
                                member.problem,
                                WeightedPoints.of(points, new double[points.size()]),
                                best));
                        if (isBayesian)
                            draws = points.stream()
                                    .map(member.objective::values)
                                    .map(Collections::unmodifiableMap)
                                    .toList();
                    }
                    return Fitting.finish(
                            all, logLikelihood, m == 0 ? warnings : List.of(), draws, List.of(member.problem));
                })
                .toList();
    }

    private static Fit.Value value(Member member, int index, double variance) {
        Unknown unknown = member.objective.unknowns.get(index);
        double z = member.point.z()[index];
        double reach = ConfidenceIntervals.Z * Math.sqrt(variance);
        return new Fit.Value(unknown.name(), unknown.value(z), unknown.value(z - reach), unknown.value(z + reach));
    }
}
