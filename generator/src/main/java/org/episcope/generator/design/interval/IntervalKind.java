package org.episcope.generator.design.interval;

import java.util.List;
import java.util.function.Predicate;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.ObserverDesign;
import org.episcope.generator.design.ObserverKind;
import org.episcope.generator.design.Refusal;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Setting;
import org.episcope.runtime.internal.interval.AbstractIntervalObserver;

/** The kind {@code interval}. */
public final class IntervalKind {
    static final Setting TOLERANCE = Setting.optional("tolerance", Setting.Rule.NOT_NEGATIVE);
    static final Setting COUNT_ERROR = Setting.optional("count_error", Setting.Rule.NOT_NEGATIVE);
    static final Setting CELLS = Setting.optional("cells", Setting.Rule.POSITIVE);
    static final Setting TIGHTEN = Setting.optional("tighten", Setting.Rule.FLAG);

    public static final ObserverKind INTERVAL = new ObserverKind(
            new BlockSyntax(
                    "interval",
                    List.of(BlockSyntax.Clause.REBUILD, BlockSyntax.Clause.BOUND_GAIN),
                    List.of(TOLERANCE, TIGHTEN, COUNT_ERROR, CELLS)),
            IntervalKind::design,
            AbstractIntervalObserver.class,
            "IntervalProperties",
            "It has no gains.");

    private IntervalKind() {}

    private static ObserverDesign design(DesignBuilder builder, ObserverSpec spec, Diagnostics diagnostics) {
        Predicate<Setting> has = spec.settings()::containsKey;
        if (!has.test(COUNT_ERROR)) {
            if (!has.test(TOLERANCE))
                throw refusal(
                        spec,
                        "an observer of kind `interval` needs a line `tolerance = ...` or `count_error = ...`",
                        "use `count_error` for counts of people");
            if (has.test(CELLS))
                throw refusal(spec, "`cells` goes with `count_error`", "use that in place of `tolerance`");
            return new IntervalDesign(builder, spec, diagnostics);
        }
        if (has.test(TOLERANCE) && builder.outputs.stream().allMatch(Output::isCount))
            throw refusal(
                    spec,
                    "`count_error` takes the place of `tolerance` for counts, and this observer reads nothing else",
                    "keep one of the two");
        if (has.test(TIGHTEN) || !spec.gains().isEmpty())
            throw refusal(
                    spec,
                    "with `count_error` every row tightens the bounds, so there is no `tighten` and no `gain`",
                    "remove that line");
        return new CountDesign(builder, spec, diagnostics);
    }

    private static Refusal refusal(ObserverSpec spec, String message, String remedy) {
        return new Refusal(Code.SETTING, spec.position(), message, remedy);
    }
}
