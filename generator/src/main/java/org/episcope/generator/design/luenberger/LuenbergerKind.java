package org.episcope.generator.design.luenberger;

import java.util.List;
import org.episcope.generator.design.ObserverKind;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.runtime.internal.luenberger.AbstractLuenbergerObserver;

/** The kind {@code luenberger}. */
public final class LuenbergerKind {
    public static final ObserverKind LUENBERGER = new ObserverKind(
            new BlockSyntax(
                    "luenberger",
                    List.of(BlockSyntax.Clause.REBUILD, BlockSyntax.Clause.POLES, BlockSyntax.Clause.STATE_GAIN),
                    List.of()),
            LuenbergerDesign::new,
            AbstractLuenbergerObserver.class,
            "LuenbergerProperties",
            "Its gains have no short formula, and are computed numerically.");

    private LuenbergerKind() {}
}
