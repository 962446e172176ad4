package org.episcope.generator.algebra;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;
import org.matheclipse.core.basic.Config;
import org.matheclipse.core.eval.EvalEngine;
import org.matheclipse.core.expression.F;
import org.matheclipse.core.interfaces.IExpr;
import org.matheclipse.core.interfaces.ISymbol;

/** The single shared Symja engine. It starts on first use, which takes seconds, and serves one thread at a time. */
final class Symja {
    private static final EvalEngine ENGINE = start();
    private static final List<ISymbol> SYMBOLS = new ArrayList<>();

    private Symja() {}

    private static EvalEngine start() {
        // At start-up Symja loads thousands of integration rules on a background thread. They are never needed, so it
        // is given a thread that does nothing.
        ThreadFactory usual = Config.THREAD_FACTORY;
        Config.THREAD_FACTORY = unused -> new Thread(() -> {});
        F.initSymbols();
        Config.THREAD_FACTORY = usual;
        EvalEngine engine = new EvalEngine(true);
        engine.setQuietMode(true);
        return engine;
    }

    /** Runs work that builds and evaluates Symja's trees. */
    static synchronized <T> T run(Supplier<T> work) {
        EvalEngine.set(ENGINE);
        try {
            return work.get();
        } finally {
            EvalEngine.remove();
        }
    }

    static IExpr evaluate(IExpr expression) {
        return ENGINE.evaluate(expression);
    }

    /**
     * Returns a synthetic symbol. Symja orders terms by name, so the names have a fixed width and sort in numerical
     * order.
     */
    static ISymbol symbol(int number) {
        while (SYMBOLS.size() <= number) SYMBOLS.add(F.Dummy("v" + (1_000_000 + SYMBOLS.size())));
        return SYMBOLS.get(number);
    }
}
