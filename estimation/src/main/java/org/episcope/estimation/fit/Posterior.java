package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.internal.model.Declarations;
import org.episcope.runtime.internal.model.Prior;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;

/** Samples a posterior: by importance sampling around its modes where that proves good enough, and else by Markov chains. */
final class Posterior {
    /** The work that is afforded, in the unit of {@link Problem#cost}, and the limits on the runs that it buys. */
    private static final double WORK = 2.5e7;

    private static final int FEWEST_RUNS = 600;
    private static final int MOST_RUNS = 6000;

    /** Under so many effective draws, the ends of a 95% interval are rough. */
    private static final double FEWEST_EFFECTIVE = 100;

    /** Up to this size, the simplex is cheap, and passes kinks and small hollows that stop Newton's steps. */
    private static final int MOST_FOR_SIMPLEX = 4;

    /** A mode whose log-density is this far below the best holds no weight. */
    private static final double NEGLIGIBLE = 8;

    /** The noise of more series together would stall a sampler, and their posterior is taken as normal. */
    private static final int MOST_NOISY_SERIES = 10;

    final NegativeLogLikelihood.Point mode;
    final WeightedPoints points;
    final List<String> warnings = new ArrayList<>();

    /** Takes the share of the usual work to spend. */
    Posterior(NegativeLogLikelihood posterior, List<Problem> problems, double effort) {
        Random random = new Random(1);
        double cost = problems.stream().mapToDouble(Problem::cost).sum();
        int runs = (int) (effort * Math.max(FEWEST_RUNS, Math.min(MOST_RUNS, WORK / cost)));
        List<Proposal> laws = new ArrayList<>();
        if (posterior.isNoisy()) {
            // Both samplers stay exact on an unbiased estimate of the likelihood (Andrieu and Roberts 2009).
            NoisySearch search = new NoisySearch(posterior);
            mode = search.best;
            laws.add(new Proposal(new ArrayRealVector(mode.z()), search.covariance));
            if (problems.size() > MOST_NOISY_SERIES) {
                warnings.addAll(search.warnings());
                points = Fitting.around(mode.z(), search.covariance);
                return;
            }
        } else {
            List<NegativeLogLikelihood.Point> modes = modes(posterior, problems.get(0), effort, random);
            mode = modes.get(0);

            for (NegativeLogLikelihood.Point found : modes) {
                if (found.value() > mode.value() + NEGLIGIBLE
                        || laws.stream().anyMatch(law -> law.squaredDistance(found.z()) < 9)) continue;
                RealMatrix hessian = new Curvature(posterior, found, Curvature.firstSteps(found.z().length)).hessian;
                laws.add(new Proposal(new ArrayRealVector(found.z()), Curvature.covariance(hessian)));
            }
        }
        WeightedPoints weighed = ImportanceSampler.sample(posterior, laws, runs, random);
        if (weighed.effectiveSize() >= Math.max(effort * FEWEST_EFFECTIVE, runs / 10.0)) {
            points = weighed;
            return;
        }
        MarkovChains chains = new MarkovChains(posterior, weighed, laws.get(0), 6 * runs, random);
        points = chains.points;
        if (!(chains.disagreement < 1.1) || points.effectiveSize() < effort * FEWEST_EFFECTIVE) {
            warnings.add(
                    "the posterior is hard to sample: the draws are worth about " + Math.round(points.effectiveSize())
                            + " independent ones, and R-hat is "
                            + (Double.isFinite(chains.disagreement)
                                    ? Decimals.text(Decimals.round(chains.disagreement, 3))
                                    : "infinite")
                            + ", so its intervals are rough. Narrow the priors, or set parameters that the data cannot tell apart");
        }
    }

    /** Returns the ends of descents from the first guess and from the best of many draws from the priors, best first. */
    static List<NegativeLogLikelihood.Point> modes(
            NegativeLogLikelihood posterior, Problem problem, double effort, Random random) {
        List<Unknown> unknowns = posterior.unknowns;
        Map<String, Prior> priors = new Declarations(problem.filter()).priors();
        boolean bySimplex = unknowns.size() <= MOST_FOR_SIMPLEX && effort >= 1;
        List<double[]> scattered = Stream.generate(() -> unknowns.stream()
                        .mapToDouble(unknown -> {
                            Prior prior = priors.get(unknown.name());
                            return prior == null
                                    ? unknown.start() + 1.5 * random.nextGaussian()
                                    : unknown.scaled(PriorDensity.quantile(prior, 0.001 + 0.998 * random.nextDouble()));
                        })
                        .toArray())
                .limit((long) (effort * (bySimplex ? 60 : 8) * unknowns.size()))
                .toList();
        NegativeLogLikelihood.Point guess =
                posterior.at(unknowns.stream().mapToDouble(Unknown::start).toArray());
        List<NegativeLogLikelihood.Point> screened = Stream.concat(
                        Stream.of(guess), scattered.parallelStream().map(posterior::at).toList().stream())
                .sorted(Comparator.comparingDouble(NegativeLogLikelihood.Point::value))
                .toList();
        if (screened.get(0).value() >= NegativeLogLikelihood.IMPOSSIBLE)
            throw new DataException(
                    "no values that the priors allow give a likelihood; in the last trial, " + posterior.lastFailure());
        if (!bySimplex)
            return List.of(Curvature.descend(posterior, screened.get(0), Curvature.firstSteps(unknowns.size())));
        List<Integer> all = IntStream.range(0, unknowns.size()).boxed().toList();
        return Stream.concat(screened.stream().limit(4), Stream.of(guess)).toList().parallelStream()
                .map(start -> posterior.minimize(start, all, 0.5, 1e-3))
                .toList()
                .stream()
                .sorted(Comparator.comparingDouble(NegativeLogLikelihood.Point::value))
                .toList();
    }
}
