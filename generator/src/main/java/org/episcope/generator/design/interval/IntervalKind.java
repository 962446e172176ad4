package org.episcope.generator.design.interval;

import java.util.List;
import org.episcope.generator.design.ObserverKind;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.generator.model.Setting;
import org.episcope.runtime.internal.interval.AbstractIntervalObserver;

/** The kind {@code interval}. */
public final class IntervalKind {
    static final Setting TOLERANCE = Setting.required("tolerance", Setting.Rule.NOT_NEGATIVE);
    static final Setting TIGHTEN = Setting.optional("tighten", Setting.Rule.FLAG);

    public static final ObserverKind INTERVAL = new ObserverKind(
            new BlockSyntax(
                    "interval",
                    List.of(BlockSyntax.Clause.REBUILD, BlockSyntax.Clause.BOUND_GAIN),
                    List.of(TOLERANCE, TIGHTEN)),
            IntervalDesign::new,
            AbstractIntervalObserver.class,
            "IntervalProperties",
            "It has no gains.");

    private IntervalKind() {}
}
