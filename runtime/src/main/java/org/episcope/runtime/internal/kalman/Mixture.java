package org.episcope.runtime.internal.kalman;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.episcope.runtime.internal.numerics.Dense;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Reports;
import org.episcope.runtime.internal.numerics.Special;
import org.jspecify.annotations.Nullable;

/**
 * The multi-process Kalman filter of Harrison and Stevens (1976). At each value, every component branches into one for
 * each {@link Hypothesis}, weighted by its prior probability and by the density that it gives the value. The branches
 * of one hypothesis are merged by their moments, as in the generalised pseudo-Bayesian filter of order 2, so that at
 * most four components pass from one row to the next.
 *
 * <p>Two approximations leave one component on nearly all clean rows. Branches are made only for a value that is far
 * enough from its prediction for them to matter, and a component with a negligible weight is dropped. Both are phased
 * in smoothly, so the likelihood is a continuous function of the parameters.
 */
final class Mixture {
    /**
     * A component is phased out as its weight, relative to the ordinary one's, falls from the first value to the
     * second.
     */
    private static final double SMALL_WEIGHT = 0.04;

    private static final double NEGLIGIBLE_WEIGHT = SMALL_WEIGHT / 4;

    /**
     * Any component, even the ordinary one, is phased out as its log-weight falls from the first value to the second.
     */
    private static final double SMALL_LOG_WEIGHT = -40;

    private static final double NEGLIGIBLE_LOG_WEIGHT = -60;

    /** The components between two rows, by the slot of their hypothesis. Their weights add up to 1. */
    final Component[] components = new Component[Hypothesis.COUNT];

    /** For each output, 1 once it has had a value. */
    final double[] isSeen;

    /**
     * For each output, the probability that its value in the last row was a bad report, and that it was not ordinary.
     */
    final double[] badProbability;

    final double[] surpriseProbability;

    @Nullable
    Listener listener;

    private final HypothesisPriors priors;
    private final MeasurementUpdate update;
    private final SuddenChanges changes;
    private final LogCoordinates coordinates;
    private final Variables variables;

    /** The non-ordinary components created so far in the current row, and those created for the current value. */
    private final Component[] ofRow = new Component[Hypothesis.COUNT - 1];

    private final Component[] ofValue = new Component[Hypothesis.COUNT - 1];

    /** The components that branch at each value: {@link #components}, followed by {@link #ofRow}. */
    private final Component[] parents;

    private final Component branch;

    /** The logarithm of the weight of all branches of each hypothesis, at the present value. */
    private final double[] evidence = new double[Hypothesis.COUNT];

    /**
     * A cache for {@link #gate}: the last prior probability of an ordinary value, its logarithm, and the deviance below
     * which no other hypothesis is considered.
     */
    private double lastOrdinary = Double.NaN;

    private double logOrdinary;
    private double closedDeviance;

    /** Receives the ancestry of the components, so that later rows can revise the hypotheses about earlier values. */
    interface Listener {
        /** The fraction {@code share} of the weight of {@code heir} has just come from the component {@code from}. */
        void inherited(Component heir, Component from, double share);

        /** The component has just been created under the given hypothesis about the current value. */
        void explained(Component component, Reading reading, Hypothesis hypothesis);
    }

    Mixture(
            Variables variables,
            int outputs,
            HypothesisPriors priors,
            MeasurementUpdate update,
            SuddenChanges changes,
            LogCoordinates coordinates) {
        this.variables = variables;
        this.priors = priors;
        this.update = update;
        this.changes = changes;
        this.coordinates = coordinates;
        Belief first = new Belief(variables.size);
        for (Hypothesis hypothesis : Hypothesis.values()) {
            int slot = hypothesis.slot;
            components[slot] = new Component(hypothesis, slot == 0 ? first : new Belief(first), outputs);
            if (slot == 0) continue;
            ofRow[slot - 1] = new Component(hypothesis, new Belief(first), outputs);
            ofValue[slot - 1] = new Component(hypothesis, new Belief(first), outputs);
        }
        parents = Arrays.copyOf(components, components.length + ofRow.length);
        System.arraycopy(ofRow, 0, parents, components.length, ofRow.length);
        branch = new Component(Hypothesis.ORDINARY, new Belief(first), outputs);
        isSeen = new double[outputs];
        badProbability = new double[outputs];
        surpriseProbability = new double[outputs];
    }

    /** Returns the component under which the last row was ordinary. It is the only one until a value is surprising. */
    Component ordinary() {
        return components[Hypothesis.ORDINARY.slot];
    }

    /** Returns every belief that an update may use. */
    List<Belief> beliefs() {
        List<Belief> all = new ArrayList<>(List.of(branch.belief));
        for (Component component : parents) all.add(component.belief);
        for (Component component : ofValue) all.add(component.belief);
        return all;
    }

    /** Drops all components but the ordinary one, and forgets all earlier values. */
    void reset() {
        for (Component component : components) component.drop();
        ordinary().logWeight[0] = 0;
        Arrays.fill(ordinary().lastWasBad, 0);
        Arrays.fill(isSeen, 0);
        beginRow();
    }

    /**
     * Drops all components but the ordinary one, and marks every output as seen, as after rows with only ordinary
     * values.
     */
    void rest() {
        reset();
        Arrays.fill(isSeen, 1);
    }

    /** Returns whether the ordinary component is the only one. */
    boolean isSingle() {
        for (int slot = 1; slot < components.length; slot++) {
            if (components[slot].isAlive()) return false;
        }
        return true;
    }

    /** Returns whether a row of unsurprising values would change nothing but the ordinary component's moments. */
    boolean isAtRest() {
        for (int j = 0; j < isSeen.length; j++) {
            if (isSeen[j] == 0 || surpriseProbability[j] + ordinary().lastWasBad[j] > 0) return false;
        }
        return isSingle();
    }

    void beginRow() {
        for (Component component : ofRow) component.drop();
        for (Component component : ofValue) component.drop();
        branch.drop();
        Arrays.fill(badProbability, 0);
        Arrays.fill(surpriseProbability, 0);
    }

    /** Updates the mixture with one value, and returns the value's log-density given all earlier values. */
    double absorb(Reading reading) {
        Arrays.fill(evidence, Double.NEGATIVE_INFINITY);
        for (int k = 0; k < parents.length; k++) {
            if (parents[k].isAlive()) branchFrom(parents[k], k >= components.length, reading);
        }
        for (int k = 0; k < ofValue.length; k++) merge(ofRow[k], ofValue[k]);
        isSeen[reading.output] = 1;
        double total = Double.NEGATIVE_INFINITY;
        for (double own : evidence) total = Maths.logSum(total, own);
        if (total == Double.NEGATIVE_INFINITY) {
            // If the value is impossible under every hypothesis, as when noise of 0 meets a wrong prediction, continue
            // with the ordinary component.
            ordinary().logWeight[0] = 0;
            return total;
        }
        if (total != evidence[Hypothesis.ORDINARY.slot]) {
            surpriseProbability[reading.output] = -Maths.expm1(evidence[Hypothesis.ORDINARY.slot] - total);
            badProbability[reading.output] = Math.exp(evidence[Hypothesis.BAD_REPORT.slot] - total);
        }
        for (Component parent : parents) {
            double logWeight = parent.logWeight[0] - total;
            if (logWeight < SMALL_LOG_WEIGHT && parent.isAlive())
                logWeight += Math.log(Maths.smoothStep(logWeight, NEGLIGIBLE_LOG_WEIGHT, SMALL_LOG_WEIGHT));
            parent.logWeight[0] = logWeight;
        }
        return total;
    }

    /** Creates a component's branches for the other hypotheses, then updates it in place as the ordinary branch. */
    private void branchFrom(Component parent, boolean isOfThisRow, Reading reading) {
        int output = reading.output;
        update.weigh(parent.belief, reading);
        boolean isEmptySample = Reports.hasTrials(reading.noise) && reading.argument == 0;
        if (isEmptySample) {
            count(Hypothesis.ORDINARY, parent);
            return;
        }
        boolean followsBad = isOfThisRow && parent.hypothesis == Hypothesis.BAD_REPORT;
        double bad = priors.badReport(followsBad ? 1 : parent.lastWasBad[output]);
        double change = (1 - bad) * priors.change(parent.hypothesis == Hypothesis.SIZE_CHANGE);
        double ordinary = 1 - bad - change;
        double gate = gate(ordinary);
        if (gate > 0 && change > 0) {
            branchAsChanges(parent, reading, gate, change, 1 - bad);
            update.weigh(parent.belief, reading);
        }
        if (gate > 0 && bad > 0) {
            startBranch(parent, reading);
            branch.lastWasBad[output] = 1;
            double logDensity = HypothesisPriors.logDensityOfBadReport(reading, update.predicted);
            weighBranch(Hypothesis.BAD_REPORT, reading, gate * bad, logDensity);
        }
        update.apply(parent.belief);
        parent.lastWasBad[output] = 0;
        parent.logWeight[0] += logOrdinary + update.logDensity;
        if (Double.isNaN(parent.logWeight[0])) parent.drop();
        count(Hypothesis.ORDINARY, parent);
        // A component that explains an earlier value of this row by a real change keeps that label, even if a later
        // value is a bad report.
        merge(isOfThisRow && !followsBad ? parent : ofValue[Hypothesis.BAD_REPORT.slot - 1], branch);
    }

    private void count(Hypothesis hypothesis, Component component) {
        evidence[hypothesis.slot] = Maths.logSum(evidence[hypothesis.slot], component.logWeight[0]);
    }

    /**
     * Returns a factor from 0 to 1 on the prior probabilities of the non-ordinary hypotheses. It is 0 for a value so
     * close to its prediction that they can be skipped. No hypothesis can explain the value better than a perfect
     * prediction would, so their posterior odds are at most their prior odds times exp(deviance / 2).
     */
    private double gate(double ordinary) {
        if (ordinary != lastOrdinary) {
            lastOrdinary = ordinary;
            logOrdinary = Math.log(ordinary);
            closedDeviance = 2 * Math.log(KalmanLayout.GATE_ODDS * ordinary / (1 - ordinary));
        }
        if (ordinary == 1 || update.mostDeviance() <= closedDeviance) return 0;
        double odds = (1 - ordinary) / ordinary * Math.exp(update.deviance() / 2);
        return Maths.smoothStep(odds, KalmanLayout.GATE_ODDS, 1);
    }

    /** Shares the probability of a change between the outbreak's size and each drifting parameter. */
    private void branchAsChanges(Component parent, Reading reading, double gate, double change, double notBad) {
        double prior = gate * change;
        double priorOfParameters = gate * notBad * priors.parameterChange();
        update.standardizedGradient(changes.visibility);
        int drifting = changes.countDrifting(parent.belief, reading.time);
        double ofSize = drifting > 0 ? prior - priorOfParameters : prior;
        changes.ofSize(parent.belief, reading);
        // If a change of size hardly affects the output, as with a survey of the recovered, the innovation favours
        // neither a rise nor a fall.
        double side = Math.tanh(Dense.dot(changes.visibility, changes.direction));
        double rising = Special.normalBelow(side * update.standardizedInnovation());
        // Each branch is a symmetric Gaussian that stands for changes of one sign only, so its probability is doubled.
        double rises = 2 * ofSize * (1 - HypothesisPriors.FALLS) * rising;
        double falls = 2 * ofSize * HypothesisPriors.FALLS * (1 - rising);
        double usual = (1 - HypothesisPriors.LARGE_RISES) * rises + falls;
        // At an output's first value, a badly wrong initial estimate (too high or too low) is as likely as a bad
        // report.
        double large = isSeen[reading.output] == 0
                ? Math.max(prior, gate * priors.outliers)
                : HypothesisPriors.LARGE_RISES * rises;
        branchAlong(parent, reading, Hypothesis.SIZE_CHANGE, usual, HypothesisPriors.SIZE_DEVIATION);
        branchAlong(parent, reading, Hypothesis.SIZE_CHANGE, large, HypothesisPriors.LARGE_DEVIATION);
        for (int p = variables.states; p < variables.firstCounter; p++) {
            if (!changes.drifts(p)) continue;
            changes.ofParameter(parent.belief, p, reading.period);
            double own = priorOfParameters / drifting;
            branchAlong(parent, reading, Hypothesis.PARAMETER_CHANGE, own, HypothesisPriors.PARAMETER_DEVIATION);
        }
    }

    /** Copies the parent, adds variance along {@link SuddenChanges#direction}, and updates the copy with the value. */
    private void branchAlong(Component parent, Reading reading, Hypothesis hypothesis, double prior, double deviation) {
        if (!(prior > 0)) return;
        startBranch(parent, reading);
        branch.belief.covariance.addOuter(deviation * deviation, changes.direction);
        if (hypothesis == Hypothesis.SIZE_CHANGE)
            branch.belief.covariance.addOuter(Math.pow(HypothesisPriors.DOWNSTREAM_DEVIATION, 2), changes.downstream);
        update.weigh(branch.belief, reading);
        update.apply(branch.belief);
        weighBranch(hypothesis, reading, prior, update.logDensity);
        merge(ofValue[hypothesis.slot - 1], branch);
    }

    private void startBranch(Component parent, Reading reading) {
        branch.copy(parent);
        branch.lastWasBad[reading.output] = 0;
        if (listener != null) listener.inherited(branch, parent, 1);
    }

    private void weighBranch(Hypothesis hypothesis, Reading reading, double prior, double logDensity) {
        branch.logWeight[0] += Math.log(prior) + logDensity;
        if (!branch.isAlive() || !Maths.areFinite(branch.belief.moments)) {
            branch.drop();
            return;
        }
        count(hypothesis, branch);
        if (listener != null) listener.explained(branch, reading, hypothesis);
    }

    private void merge(Component heir, Component other) {
        if (!other.isAlive()) return;
        double share = heir.absorb(other, coordinates);
        if (listener != null) listener.inherited(heir, other, share);
    }

    /**
     * Ends a row. It merges the components under which the row was ordinary into one, keeps the components that the row
     * created, and drops those with negligible weight.
     */
    void endRow() {
        for (int slot = 1; slot < components.length; slot++) {
            merge(ordinary(), components[slot]);
            merge(components[slot], ofRow[slot - 1]);
        }
        if (isSingle()) {
            ordinary().logWeight[0] = 0;
            return;
        }
        double reference = ordinary().logWeight[0];
        for (Component component : components) {
            if (component == ordinary() || !component.isAlive()) continue;
            double odds = Math.exp(component.logWeight[0] - reference);
            component.logWeight[0] += Math.log(Maths.smoothStep(odds, NEGLIGIBLE_WEIGHT, SMALL_WEIGHT));
        }
        normalize();
    }

    /** Makes the components' weights add up to 1. */
    void normalize() {
        double total = Double.NEGATIVE_INFINITY;
        for (Component component : components) total = Maths.logSum(total, component.logWeight[0]);
        for (Component component : components) component.logWeight[0] -= total;
    }
}
