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
 * Samples a posterior by the cheapest method that proves good enough: through an emulator if it has one smooth mode, or else
 * by importance sampling around its modes, or else by Markov chains.
 */
final class Posterior {
    /** The work that is afforded, in the unit of {@link Problem#cost}, and the limits on the runs that it buys. */
    private static final double WORK = 2.5e7;

    private static final int FEWEST_RUNS = 600;
    private static final int MOST_RUNS = 6000;

    /** Under so many effective draws, the ends of a 95% interval are rough. */
    private static final double FEWEST_EFFECTIVE = 100;

    /** Up to this size, the simplex is cheap, and passes kinks and small hollows that stop Newton's steps. */
    static final int FEW_UNKNOWNS = 4;

    /** This much work takes less time than Java needs to start, so it is always spent. */
    private static final double SLIGHT_WORK = 4e5;

    /** The noise of more series together would stall a sampler, and their posterior is taken as normal. */
    private static final int MOST_NOISY_SERIES = 10;

    final Point mode;
    final WeightedPoints points;
    final List<String> warnings = new ArrayList<>();

    /** Takes the share of the usual work to spend. */
    static Posterior of(NegativeLogLikelihood posterior, List<Problem> problems, double effort) {
        double cost = problems.stream().mapToDouble(Problem::cost).sum();
        int runs = (int) (effort * Math.max(FEWEST_RUNS, Math.min(MOST_RUNS, WORK / cost)));
        Random random = new Random(1);
        if (posterior.isNoisy()) return throughNoise(posterior, runs, effort, random);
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
     * How many exact values a sampler may ask for.
     *
     * @param affordable so many cost next to nothing
     * @param runs about so many may be spent on a posterior that cannot be emulated
     * @param effort the share of the usual work
     */
    record Work(int affordable, int runs, double effort) {}

    /**
     * Samples any density that is known exactly. The result is empty if no point is possible.
     *
     * @param simplex descends from a point without derivatives
     */
    static Optional<Posterior> of(
            Objective posterior, ModeSearch search, UnaryOperator<Point> simplex, Work work, Random random) {
        int size = posterior.size();
        boolean isSmall = size <= FEW_UNKNOWNS;
        search.scatter(isSmall ? Math.max(Math.min(work.affordable(), 60 * size), 8 * size) : size);
        search.scan();
        List<ModeSearch.Mode> modes = search.descend(isSmall ? 8 : 2);
        // Where runs cost next to nothing, an emulator saves nothing.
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
        // A profile runs straight, and so understates a bent ridge. In few dimensions, the local proposals find its ends.
        if (emulation == null || isSmall || !refined.stream().map(ModeSearch.Mode::point).allMatch(emulation::covers))
            return Optional.of(exactly(posterior, new ImportanceSampler(posterior, random), refined, work, random));
        // The new coordinates and the exact values so far serve the exact samplers too.
        Posterior changed = exactly(emulation.posterior, emulation.sampler, List.of(emulation.mode), work, random);
        Posterior result = new Posterior(refined.get(0).point(), emulation.original(changed.points));
        result.warnings.addAll(changed.warnings);
        return Optional.of(result);
    }

    /** Both samplers stay exact on an unbiased estimate of the likelihood (Andrieu and Roberts 2009). */
    private static Posterior throughNoise(NegativeLogLikelihood posterior, int runs, double effort, Random random) {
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
        // Neighbours show the local shape only in few dimensions, and a noisy likelihood has its largest weights at
        // random places.
        if (isSmall && !posterior.isNoisy()) weighed = sampler.refine(work.runs());
        double fewest = work.effort() * FEWEST_EFFECTIVE;
        if (weighed.effectiveSize()
                >= Math.max(fewest, work.runs() / (isSmall ? 4.0 : 10.0)))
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
