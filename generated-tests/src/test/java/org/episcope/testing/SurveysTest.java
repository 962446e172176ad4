package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import org.episcope.runtime.KalmanFilter;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Test;

/** The filter on random models with vague initial estimates and one very informative value. */
class SurveysTest {
    private static final boolean IS_STUDY = System.getProperty("episcope.study") != null;
    private static final int MODELS = IS_STUDY ? 40 : 8;
    private static final int PARTICLES = IS_STUDY ? 400_000 : 50_000;
    private static final List<String> NAMES = List.of("S", "I", "beta", "rho");
    private static final int[] POSITIONS = {
        SurveyedOutbreak.S, SurveyedOutbreak.I, SurveyedOutbreak.BETA, SurveyedOutbreak.RHO
    };

    /** The mean coverage and the mean interval score of some intervals, on the log scale. */
    private static final class Tally {
        double covered;
        double score;
        double count;

        void add(double lower, double upper, double truth, double weight) {
            double low = Math.log(lower / truth);
            double high = Math.log(upper / truth);
            covered += low <= 0 && high >= 0 ? weight : 0;
            score += weight * (high - low + 40 * (Math.max(0, low) + Math.max(0, -high)));
            count += weight;
        }

        @Override
        public String toString() {
            return String.format(Locale.ROOT, "covers %.3f, score %.3f", covered / count, score / count);
        }
    }

    private final Tally ofTruth = new Tally();
    private final Tally afterSurvey = new Tally();
    private final Tally ofParticles = new Tally();
    private final Tally particlesOwn = new Tally();
    private double furthest;

    @Test
    void intervalsCoverTheTruthAndTheParticleFiltersPosterior() {
        for (int seed = 0; seed < MODELS; seed++) {
            SurveyedOutbreak outbreak = new SurveyedOutbreak(seed);
            KalmanFilter filter = Built.of(outbreak.model()).filter();
            for (int run = 0; run < 100; run++) run(outbreak, filter, 1000L * seed + run, run < 2 ? PARTICLES : 0);
        }
        System.out.println("of the truth: " + ofTruth + "; from the survey on: " + afterSurvey + "; of the particles: "
                + ofParticles + "; the particles' own intervals: " + particlesOwn + "; furthest miss: " + furthest);
        assertThat(ofTruth.covered / ofTruth.count).isGreaterThan(0.9);
        assertThat(afterSurvey.covered / afterSurvey.count).isGreaterThan(0.9);
        assertThat(ofParticles.covered / ofParticles.count).isGreaterThan(0.9);
        assertThat(ofParticles.score).isLessThan(1.25 * particlesOwn.score);
        // A collapse puts the truth orders of magnitude outside the interval.
        assertThat(furthest).isLessThan(10);
    }

    private void run(SurveyedOutbreak outbreak, KalmanFilter filter, long seed, int particles) {
        SplittableRandom random = new SplittableRandom(seed);
        RandomDataGenerator noise = new RandomDataGenerator(seed);
        double[] truth = outbreak.draw(random);
        int surveyWeek = 4 + random.nextInt(SurveyedOutbreak.WEEKS - 3);
        double[][] copies = new double[particles][];
        Arrays.setAll(copies, unused -> outbreak.draw(random));
        filter.start(0);
        for (int week = 1; week <= SurveyedOutbreak.WEEKS; week++) {
            outbreak.advance(truth, random);
            double[] row = outbreak.report(truth, week == surveyWeek, noise);
            filter.update(7 * week, row);
            if (particles > 0) copies = resampled(outbreak, copies, row, random);
            for (int k = 0; k < POSITIONS.length; k++) {
                // One person is added, so that an interval that reaches 0 has a logarithm.
                double shift = k < 2 ? 1 : 0;
                double lower = filter.lower(NAMES.get(k)) + shift;
                double upper = filter.upper(NAMES.get(k)) + shift;
                double value = truth[POSITIONS[k]] + shift;
                ofTruth.add(lower, upper, value, 1);
                if (week >= surveyWeek) afterSurvey.add(lower, upper, value, 1);
                furthest = Math.max(furthest, Math.max(lower / value, value / upper));
                if (particles > 0) compare(lower, upper, copies, POSITIONS[k], shift);
            }
        }
    }

    private void compare(double lower, double upper, double[][] copies, int position, double shift) {
        double[] values = Arrays.stream(copies)
                .mapToDouble(x -> x[position] + shift)
                .sorted()
                .toArray();
        double ownLower = values[values.length / 40];
        double ownUpper = values[values.length - values.length / 40];
        for (int k = 0; k < values.length; k += 50) {
            ofParticles.add(lower, upper, values[k], 1);
            particlesOwn.add(ownLower, ownUpper, values[k], 1);
        }
    }

    /** Takes one step of a bootstrap particle filter, with systematic resampling. */
    private static double[][] resampled(
            SurveyedOutbreak outbreak, double[][] copies, double[] row, SplittableRandom random) {
        double[] weights = new double[copies.length];
        for (int p = 0; p < copies.length; p++) {
            outbreak.advance(copies[p], random);
            weights[p] = outbreak.logLikelihood(copies[p], row);
        }
        double largest = Arrays.stream(weights).filter(Double::isFinite).max().orElseThrow();
        Arrays.setAll(weights, p -> Double.isFinite(weights[p]) ? Math.exp(weights[p] - largest) : 0);
        double stride = Arrays.stream(weights).sum() / copies.length;
        double[][] next = new double[copies.length][];
        double ahead = stride * random.nextDouble();
        for (int p = 0, from = 0; p < next.length; p++, ahead += stride) {
            while (ahead > weights[from] && from < copies.length - 1) ahead -= weights[from++];
            next[p] = copies[from].clone();
        }
        return next;
    }
}
