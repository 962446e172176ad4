package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.run.Mixture;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.internal.model.Declarations;
import org.episcope.runtime.internal.model.Prior;
import org.hipparchus.linear.ArrayRealVector;

/**
 * Samples a posterior by the cheapest method that proves accurate enough. It tries an emulator if there is one smooth
 * mode, then importance sampling around the modes, and finally Markov chain Monte Carlo.
 */
final class Posterior {
    /**
     * The computing budget, in the unit of {@link Problem#cost}. The two constants below limit the resulting number of
     * filter runs.
     */
    private static final double WORK = 2.5e7;

    private static final int FEWEST_RUNS = 600;
    private static final int MOST_RUNS = 6000;

    /** Below this effective sample size, the ends of a 95% interval are imprecise. */
    private static final double FEWEST_EFFECTIVE = 100;

    /**
     * Up to this many unknowns, the simplex method is cheap. It gets past kinks and shallow local optima that stop
     * Newton's method.
     */
    static final int FEW_UNKNOWNS = 4;

    /** An amount of work that takes less time than starting Java does, and so is always worth spending. */
    private static final double SLIGHT_WORK = 4e5;

    /**
     * With particle filters on more series than this, the summed Monte Carlo noise would stall a sampler. The posterior
     * is then approximated as normal.
     */
    private static final int MOST_NOISY_SERIES = 10;

    final Point mode;
    final WeightedPoints points;
    final List<String> warnings = new ArrayList<>();

    /** Samples the posterior, spending the fraction {@code effort} of the usual computing budget. */
    static Posterior of(NegativeLogLikelihood posterior, List<Problem> problems, double effort) {
        double cost = problems.stream().mapToDouble(Problem::cost).sum();
        int runs = (int) (effort * Math.max(FEWEST_RUNS, Math.min(MOST_RUNS, WORK / cost)));
        Random random = new Random(1);
        if (posterior.isNoisy()) return ofNoisyLikelihood(posterior, runs, effort, random);
        List<Unknown> unknowns = posterior.unknowns;
        Map<String, Prior> priors = new Declarations(problems.get(0).filter()).priors();
        ModeSearch search = new ModeSearch(
                posterior,
                (i, level) -> {
                    Unknown unknown = unknowns.get(i);
                    Prior prior = priors.get(unknown.name());
                    return prior == null
                            ? unknown.start() + 1.5 * Mixture.deviations(level)
                            : unknown.scaled(PriorDensity.quantile(prior, level));
                },
                unknowns.stream().mapToDouble(Unknown::start).toArray(),
                random);
        List<Integer> all = IntStream.range(0, unknowns.size()).boxed().toList();
        int affordable = (int) (effort * SLIGHT_WORK / cost);
        return of(
                        posterior,
                        search,
                        start -> posterior.minimize(start, all, 0.5, 1e-3),
                        new Work(affordable, runs, effort),
                        random)
                .orElseThrow(
                        () -> new DataException("no values that the priors allow give a likelihood; in the last trial, "
                                + posterior.lastFailure()));
    }

    /**
     * A sampler's budget of likelihood evaluations.
     *
     * @param affordable the number of evaluations whose cost is negligible
     * @param runs the approximate number that may be spent on a posterior that cannot be emulated
     * @param effort the fraction of the usual computing budget
     */
    record Work(int affordable, int runs, double effort) {}

    /**
     * Samples any density that can be evaluated without Monte Carlo noise. The result is empty if the evaluation fails
     * at every point tried.
     *
     * @param simplex a derivative-free optimiser, which maps a starting point to a local optimum
     */
    static Optional<Posterior> of(
            Objective posterior, ModeSearch search, UnaryOperator<Point> simplex, Work work, Random random) {
        int size = posterior.size();
        boolean isSmall = size <= FEW_UNKNOWNS;
        // With many unknowns, a few random draws from the priors are never near a mode.
        if (isSmall) search.scatter(Math.max(Math.min(work.affordable(), 60 * size), 8 * size));
        search.scan();
        List<ModeSearch.Mode> modes = search.descend(isSmall ? 8 : 2);
        // If evaluations are very cheap, an emulator saves no time.
        Emulation emulation = modes.size() == 1 && work.affordable() < work.runs() / 10
                ? new Emulation(posterior, modes.get(0), search, random)
                : null;
        if (emulation != null) {
            Optional<WeightedPoints> emulated = emulation.sample(work);
            if (emulated.isPresent())
                return Optional.of(new Posterior(emulation.mode.point(), emulation.original(emulated.get())));
            modes = ModeSearch.distinct(List.of(modes.get(0), emulation.mode));
        }
        boolean bySimplex = isSmall && work.effort() >= 1;
        search.scatter((int) (work.effort() * (bySimplex ? 60 : 8) * size));
        List<Point> starts = Stream.concat(
                        search.best(bySimplex ? 4 : 1).stream(), modes.stream().map(ModeSearch.Mode::point))
                .filter(Point::isPossible)
                .toList();
        if (starts.isEmpty()) return Optional.empty();
        List<ModeSearch.Mode> refined = ModeSearch.distinct(starts.parallelStream()
                .map(start -> bySimplex
                        ? simplex.apply(start)
                        : Curvature.descend(posterior, start, Curvature.firstSteps(size)))
                .map(search::around)
                .toList());
        // A profile follows a straight line, so it underestimates the extent of a curved ridge. With few unknowns,
        // local proposals find the ridge's ends.
        if (emulation == null
                || isSmall
                || !refined.stream().map(ModeSearch.Mode::point).allMatch(emulation::covers))
            return Optional.of(exactly(posterior, new ImportanceSampler(posterior, random), refined, work, random));
        // The exact samplers reuse the emulation's transformed coordinates and its evaluations so far.
        Posterior changed = exactly(emulation.posterior, emulation.sampler, List.of(emulation.mode), work, random);
        Posterior result = new Posterior(refined.get(0).point(), emulation.original(changed.points));
        result.warnings.addAll(changed.warnings);
        return Optional.of(result);
    }

    /**
     * Samples a posterior whose likelihood is estimated by a particle filter. Importance sampling and Markov chains
     * both remain exact with an unbiased estimate of the likelihood (Andrieu and Roberts 2009).
     */
    private static Posterior ofNoisyLikelihood(
            NegativeLogLikelihood posterior, int runs, double effort, Random random) {
        NoisySearch search = new NoisySearch(posterior);
        if (posterior.seriesCount() > MOST_NOISY_SERIES) {
            Posterior normal = new Posterior(search.best, Fitting.around(search.best.z(), search.covariance));
            normal.warnings.addAll(search.warnings());
            return normal;
        }
        Proposal proposal = new Proposal(new ArrayRealVector(search.best.z()), search.covariance);
        return exactly(
                posterior,
                new ImportanceSampler(posterior, random),
                List.of(new ModeSearch.Mode(search.best, proposal)),
                new Work(0, runs, effort),
                random);
    }

    private static Posterior exactly(
            Objective posterior, ImportanceSampler sampler, List<ModeSearch.Mode> modes, Work work, Random random) {
        Point mode = modes.get(0).point();

        boolean isSmall = posterior.size() <= FEW_UNKNOWNS;
        double wanted = Math.min(work.runs() / 3.0, isSmall ? work.runs() : 1.5 * ImportanceSampler.SUFFICIENT);
        WeightedPoints weighed =
                sampler.sample(modes.stream().map(ModeSearch.Mode::proposal).toList(), work.runs(), wanted);
        // Nearest neighbours show the local shape only in few dimensions. With a noisy likelihood the largest weights
        // fall at random places, so local proposals would not help there either.
        if (isSmall && !posterior.isNoisy()) weighed = sampler.refine(work.runs());
        double fewest = work.effort() * FEWEST_EFFECTIVE;
        if (weighed.effectiveSize() >= Math.max(fewest, work.runs() / (isSmall ? 4.0 : 10.0)))
            return new Posterior(mode, weighed);
        MarkovChains chains = new MarkovChains(posterior, weighed, modes.get(0).proposal(), 6 * work.runs(), random);
        Posterior result = new Posterior(mode, chains.points);
        if (!(chains.rHat < 1.1) || chains.points.effectiveSize() < fewest) {
            result.warnings.add(
                    "the posterior is hard to sample: the effective sample size is about "
                            + Math.round(chains.points.effectiveSize()) + " and R-hat is "
                            + (Double.isFinite(chains.rHat)
                                    ? Decimals.text(Decimals.round(chains.rHat, 3))
                                    : "infinite")
                            + ", so the credible intervals are imprecise. Narrow the priors, or fix the parameters that are not identifiable");
        }
        return result;
    }

    private Posterior(Point mode, WeightedPoints points) {
        this.mode = mode;
        this.points = points;
    }
}
