package org.episcope.generator.design.highgain;

import java.util.List;
import org.episcope.generator.design.ObserverKind;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.generator.model.Setting;
import org.episcope.runtime.internal.highgain.AbstractHighGainObserver;

/** The kinds {@code high_gain} and {@code high_gain_ekf}. */
public final class HighGainKind {
    static final Setting THETA = Setting.required("theta", Setting.Rule.POSITIVE);
    static final Setting Q = Setting.optional("q", Setting.Rule.NOT_NEGATIVE);
    static final Setting R = Setting.optional("r", Setting.Rule.POSITIVE);

    public static final ObserverKind HIGH_GAIN = kind("high_gain", THETA);
    public static final ObserverKind HIGH_GAIN_EKF = kind("high_gain_ekf", THETA, Q, R);

    private HighGainKind() {}

    private static ObserverKind kind(String word, Setting... settings) {
        return new ObserverKind(
                new BlockSyntax(word, List.of(BlockSyntax.Clause.REBUILD), List.of(settings)),
                HighGainDesign::new,
                AbstractHighGainObserver.class,
                "HighGainProperties",
                "Its gains follow from its covariance as it runs.");
    }
}
