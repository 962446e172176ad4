package org.episcope.generator.design.kalman;

import java.util.List;
import org.episcope.generator.design.FilterVariables;
import org.episcope.generator.design.ObserverKind;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.generator.model.Setting;
import org.episcope.runtime.internal.kalman.AbstractKalmanFilter;

/** The kind {@code ekf}. */
public final class KalmanKind {
    static final Setting DEMOGRAPHIC = Setting.optional("demographic", Setting.Rule.NOISE_LEVEL);

    static final Setting OUTLIERS = Setting.optional("outliers", Setting.Rule.NOT_NEGATIVE);
    static final Setting BREAKS = Setting.optional("breaks", Setting.Rule.NOT_NEGATIVE);

    public static final ObserverKind EKF = new ObserverKind(
            new BlockSyntax(
                    "ekf",
                    List.of(BlockSyntax.Clause.TRACK, BlockSyntax.Clause.DIFFUSION),
                    List.of(DEMOGRAPHIC, FilterVariables.ENVIRONMENTAL, OUTLIERS, BREAKS)),
            KalmanDesign::new,
            AbstractKalmanFilter.class,
            "FilterProperties",
            "Its gains follow from its covariance as it runs.");

    private KalmanKind() {}
}
