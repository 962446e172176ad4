package org.episcope.benchmarks;

/**
 * Direct implementations of the published observers. Each takes one Runge-Kutta step per row, with no checks or clamps.
 */
final class PaperObservers {
    private PaperObservers() {}

    /** The high-gain observer of Diouf, Iggidr and Souza 2019, in the coordinates of the observability map. */
    static final class HighGain extends Contender {
        static final double[][] ROWS = rowsAround(1040);

        private final double[] p = {40, 1e-4, 2e-4, 0.02, 0.01, 0.01, 0.025, 0.2};
        private final double[] z = {1040, 0, 0.02 * ((0.13 + 0.208) * 130 - 39)};
        private double before = ROWS[0][0];
        private double time;

        HighGain() {
            super(ROWS, 1);
        }

        @Override
        double update(double to, double[] row) {
            double h = to - time;
            double gamma = p[3], inverse = 1 / gamma, leaving = gamma + p[5], mu2 = p[6], theta = p[7];
            double a = z[0], b = z[1], c = z[2], sumA = 0, sumB = 0, sumC = 0;
            for (int stage = 0; stage < 4; stage++) {
                double miss = (stage == 0 ? before : stage == 3 ? row[0] : (before + row[0]) / 2) - a;
                double first = (b + mu2 * a) * inverse, firstRate = (c + mu2 * b) * inverse;
                double force = p[1] * first + p[2] * a, infection = firstRate + leaving * first, s = infection / force;
                double top = gamma
                                * ((p[1] * firstRate + p[2] * b) * s
                                        + force * (p[0] - infection - p[4] * s)
                                        - leaving * firstRate)
                        - mu2 * c;
                double da = b + 3 * theta * miss,
                        db = c + 3 * theta * theta * miss,
                        dc = top + theta * theta * theta * miss;
                double weight = stage == 0 || stage == 3 ? 1 : 2;
                sumA += weight * da;
                sumB += weight * db;
                sumC += weight * dc;
                double reach = stage == 3 ? h * (1.0 / 6) : stage == 2 ? h : h / 2;
                a = z[0] + reach * (stage == 3 ? sumA : da);
                b = z[1] + reach * (stage == 3 ? sumB : db);
                c = z[2] + reach * (stage == 3 ? sumC : dc);
            }
            z[0] = a;
            z[1] = b;
            z[2] = c;
            before = row[0];
            time = to;
            double first = (b + mu2 * a) * inverse;
            return ((c + mu2 * b) * inverse + leaving * first) / (p[1] * first + p[2] * a);
        }
    }

    /** Iggidr and Souza 2019: observer (12) with the gains (19). */
    static final class Placed extends Contender {
        static final double[][] ROWS = rowsAround(0.0576);

        private final double[] p = {0.02, 0.2, 0.6, 1, 0.3};
        private final double[] z = {0.37, 0.06};
        private double before = ROWS[0][0];
        private double time;

        Placed() {
            super(ROWS, 1);
        }

        @Override
        double update(double to, double[] row) {
            double h = to - time;
            double mu = p[0], gamma = p[1], beta = p[2], c = p[3], phi = p[4], scale = c * c / beta;
            double s = z[0], i = z[1], sumS = 0, sumI = 0;
            for (int stage = 0; stage < 4; stage++) {
                double y = stage == 0 ? before : stage == 3 ? row[0] : (before + row[0]) / 2;
                double ds = mu * (1 - s) - beta * y * s + scale * (y + phi) * (y - i);
                double di = beta * y * s - (gamma + mu) * i + (c * (2 * y + phi) + beta * y - gamma) * (y - i);
                double weight = stage == 0 || stage == 3 ? 1 : 2;
                sumS += weight * ds;
                sumI += weight * di;
                double reach = stage == 3 ? h * (1.0 / 6) : stage == 2 ? h : h / 2;
                s = z[0] + reach * (stage == 3 ? sumS : ds);
                i = z[1] + reach * (stage == 3 ? sumI : di);
            }
            z[0] = s;
            z[1] = i;
            before = row[0];
            time = to;
            return s;
        }
    }

    /**
     * Bliman and D'Avila Barros 2017: systems (7) and (8), with the measurement's tolerance. It returns the upper bound
     * of S.
     */
    static final class Bounds extends Contender {
        static final double[][] ROWS = rowsAround(0.0127);

        private final double[] p = {0.02, 0.2, 0.6, 0.1, 10, 0.01};
        private final double[] box = {0.3, 0.05, 0.45, 0.07};
        private double before = ROWS[0][0];
        private double time;

        Bounds() {
            super(ROWS, 1);
        }

        @Override
        double update(double to, double[] row) {
            double h = to - time;
            double mu = p[0], gamma = p[1], perRho = 1 / p[4], season = 0;
            double lowS = box[0], lowI = box[1], highS = box[2], highI = box[3], sumA = 0, sumB = 0, sumC = 0, sumD = 0;
            for (int stage = 0; stage < 4; stage++) {
                double y = stage == 0 ? before : stage == 3 ? row[0] : (before + row[0]) / 2,
                        least = y * (1 - p[5]),
                        most = y * (1 + p[5]);
                if (stage != 2)
                    season = p[2]
                            * (1 + 0.1 * Math.cos((time + (stage == 0 ? 0 : stage == 1 ? h / 2 : h)) * (1.0 / 60)));
                double lowBeta = (1 - p[3]) * season, highBeta = (1 + p[3]) * season;
                double up = gamma / ((lowI + highS * perRho) * lowBeta),
                        down = gamma / ((highI + highS * perRho) * highBeta);
                double a = mu * (1 - lowS) + (down - 1) * (down > 1 ? least : most) - down * highBeta * lowS * highI,
                        b = least - (gamma + mu) * lowI;
                double c = mu * (1 - highS) + (up - 1) * (up > 1 ? most : least) - up * lowBeta * highS * lowI,
                        d = most - (gamma + mu) * highI;
                double weight = stage == 0 || stage == 3 ? 1 : 2;
                sumA += weight * a;
                sumB += weight * b;
                sumC += weight * c;
                sumD += weight * d;
                boolean last = stage == 3;
                double reach = last ? h * (1.0 / 6) : stage == 2 ? h : h / 2;
                lowS = box[0] + reach * (last ? sumA : a);
                lowI = box[1] + reach * (last ? sumB : b);
                highS = box[2] + reach * (last ? sumC : c);
                highI = box[3] + reach * (last ? sumD : d);
            }
            box[0] = lowS;
            box[1] = lowI;
            box[2] = highS;
            box[3] = highI;
            before = row[0];
            time = to;
            return highS;
        }
    }
}
