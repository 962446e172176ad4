package org.episcope.generator.design;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Ways to build a list that the JDK lacks. */
public final class Lists {
    private Lists() {}

    public static <T> List<T> concat(List<? extends T> first, List<? extends T> second) {
        return Stream.<T>concat(first.stream(), second.stream()).toList();
    }

    public static <T> List<T> tabulate(int size, IntFunction<T> entry) {
        return IntStream.range(0, size).mapToObj(entry).toList();
    }

    /** Returns the positions below a size that pass a test. */
    public static List<Integer> positions(int size, IntPredicate test) {
        return IntStream.range(0, size).filter(test).boxed().toList();
    }
}
