package org.episcope.runtime.internal.highgain;

import java.util.List;
import org.episcope.runtime.internal.numerics.Covariance;
import org.episcope.runtime.internal.observer.PointLayout;

/**
 * The layout of a high-gain observer. Its variables are, in order: the coordinates z of the observability map, the
 * uncorrected states, the copies of states that are driven by counts, and (in the Kalman form) the upper triangle of Σ.
 *
 * @param carried the states that are not corrected
 * @param infected the states that are 0 when nobody is infected
 * @param hasClosedInverse whether the map's inverse is a formula, so that Newton's method is not needed
 * @param isKalmanForm whether the gain comes from a Riccati equation
 */
public record HighGainLayout(
        PointLayout point,
        List<Integer> carried,
        List<Integer> infected,
        boolean hasClosedInverse,
        boolean isKalmanForm) {
    /** The offset of θ in the settings. */
    public static final int THETA = 1;

    /** The offset of the Kalman form's q in the settings. */
    public static final int Q = 2;

    /** The offset of the Kalman form's r in the settings. */
    public static final int R = 3;

    /** Returns the number of variables before Σ. */
    int meanSize() {
        return point.corrected().size()
                + carried.size()
                + point.rebuilt().states().size();
    }

    int variableCount() {
        return meanSize() + (isKalmanForm ? Covariance.length(point.corrected().size()) : 0);
    }
}
