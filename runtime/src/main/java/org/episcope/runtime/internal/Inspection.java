package org.episcope.runtime.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Noise;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;

/** Shows Episcope's own modules what an observer has derived. Matrices are stored row by row. */
public final class Inspection {
    private Inspection() {}

    /** Returns a list of positions or sizes from an observer's tables, such as its {@code corrected} states. */
    public static int[] table(Observer observer, String key) {
        return ((Generated) observer).blueprint.integers(key);
    }

    /** Returns an observer's fixed step, or 0, and then its kind's own settings. */
    public static double[] settings(Observer observer) {
        return ((AbstractObserver) observer).settings.clone();
    }

    /** Returns, for an observer that is not a filter, the least and the most of each output now; a count as its rate. */
    public static double[] reported(Observer observer) {
        SignalObserver base = (SignalObserver) observer;
        double[] ends = new double[2 * base.outputs];
        base.computeReported(
                base.time(),
                observer instanceof IntervalObserver
                        ? base.variables()
                        : IntStream.range(0, base.states)
                                .mapToDouble(observer::estimate)
                                .toArray(),
                ends);
        return ends;
    }

    /** Has a filter tell a listener of each correction; null ends that. */
    public static void listen(KalmanFilter filter, @Nullable CorrectionListener listener) {
        ((AbstractKalmanFilter) filter).correction.listener = listener;
    }

    /** Returns a filter's rates of change at its variables, followed by the entries of their Jacobian, and more. */
    public static double[] linearization(KalmanFilter filter, double t, double[] variables) {
        return ((AbstractKalmanFilter) filter).moments.linearize(t, variables);
    }

    /** Moves a filter's estimate by a linear change, on the scale of its own corrections, and replaces its covariance. */
    public static void revise(KalmanFilter filter, double[] change, double[][] covariance) {
        ((AbstractKalmanFilter) filter).correction.revise(change, covariance);
        ((AbstractObserver) filter).reportIsStale = true;
    }

    /** Returns the noise law of each output. */
    public static Noise[] noises(Configurable generated) {
        return ((Generated) generated).blueprint.noises();
    }

    /** Returns how many uncertain signals a model has. */
    public static int uncertainSignals(Model model) {
        return ((Generated) model).blueprint.list("uncertain").size();
    }

    /** Moves an uncertain signal over a simulation's next step, between places from 0, its lower bound, to 1, its upper. */
    public static void steer(Model model, int signal, double from, double to, double duration) {
        Generated base = (Generated) model;
        base.drawLine(base.inputs + base.blueprint.outputs().size() + signal, from, to, duration);
    }

    /** Returns a filter's mean, followed by the upper triangle of its covariance. */
    public static double[] moments(KalmanFilter filter) {
        return ((AbstractKalmanFilter) filter).values.clone();
    }

    /** Returns the rates of change of such moments. */
    public static double[] momentRates(KalmanFilter filter, double t, double[] moments) {
        return momentRates(filter, t, moments, new double[moments.length]);
    }

    /** Fills in those rates, and returns them. */
    public static double[] momentRates(KalmanFilter filter, double t, double[] moments, double[] rates) {
        ((AbstractKalmanFilter) filter).computeMoments(t, moments, rates);
        return rates;
    }

    /** Returns a filter's outputs at its variables, followed by the arguments of their noise. */
    public static double[] measurement(KalmanFilter filter, double t, double[] variables) {
        int outputs = filter.description().outputs().size();
        double[] measured = new double[2 * outputs + table(filter, "sensitivityColumns").length];
        ((AbstractKalmanFilter) filter).computeMeasurement(t, variables, measured);
        return Arrays.copyOf(measured, 2 * outputs);
    }

    /** Keeps a filter from ever stepping implicitly, to compare with. */
    public static void keepExplicit(KalmanFilter filter) {
        ((AbstractKalmanFilter) filter).stepper.implicit = null;
    }

    /** Returns whether a filter has had to add a trace of infection. */
    public static boolean hasKeptAlive(KalmanFilter filter) {
        return ((AbstractKalmanFilter) filter).correction.hasKeptAlive;
    }

    /** Returns a high-gain observer's map at some states. */
    public static double[] map(Observer observer, double t, double[] states) {
        double[] z = new double[table(observer, "corrected").length];
        ((AbstractHighGainObserver) observer).computeMap(t, states, z);
        return z;
    }

    /** Returns the Jacobian of a high-gain observer's map, followed by the gradient of each chain's top derivative. */
    public static double[] mapJacobian(Observer observer, double t, double[] states) {
        return ((AbstractHighGainObserver) observer).mapJacobian(t, states).clone();
    }

    /** Returns the clamped inverse of a high-gain observer's map. */
    public static double[] inverse(Observer observer, double t, double[] z) {
        double[] states = new double[observer.description().states().size()];
        ((AbstractHighGainObserver) observer).computeInverse(t, z, states);
        return states;
    }

    /** Returns the right-hand side of an observer that is not a filter, while its signals have the given values. */
    public static double[] dynamics(Observer observer, double t, double[] variables, double... signals) {
        SignalObserver base = (SignalObserver) observer;
        double[] saved = base.u.clone();
        double[] rates = new double[variables.length];
        for (int j = 0; j < signals.length; j++) base.drawLine(base.inputs + j, signals[j], signals[j], 0);
        if (observer instanceof AbstractLuenbergerObserver) base.u[base.extra] = 1;
        base.computeDynamics(t, variables, rates);
        System.arraycopy(saved, 0, base.u, 0, saved.length);
        return rates;
    }

    /** Returns a pole-placement observer's K at the given signals, followed by the states if its gains use them. */
    public static double[] gains(Observer observer, double t, double[] signals) {
        AbstractLuenbergerObserver placed = (AbstractLuenbergerObserver) observer;
        double[] gains = new double[placed.placement.gains.length];
        placed.computeGains(t, signals, gains);
        return gains;
    }

    /** Returns a pole-placement observer's M, then its C, then the requested poles, at the given signals. */
    public static double[] system(Observer observer, double t, double[] signals) {
        AbstractLuenbergerObserver placed = (AbstractLuenbergerObserver) observer;
        double[] system = new double[placed.placement.system.length];
        placed.computeSystem(t, signals, system);
        return system;
    }
}
