package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.BiFunction;
import org.episcope.generator.graph.Expr;
import org.episcope.runtime.internal.numerics.SparsePattern;

/** Builds a {@link Kernel}. Each array is identified by its name in the runtime's declaration of the method. */
public final class KernelBuilder {
    private final String method;
    private final boolean isSetUp;
    private final Map<Expr, Slot> arguments = new LinkedHashMap<>();
    private final List<Kernel.Result> results = new ArrayList<>();
    private final Set<Kernel.Condition> conditions = new LinkedHashSet<>();
    private boolean loadsLate;

    KernelBuilder(String method, boolean isSetUp) {
        this.method = method;
        this.isSetUp = isSetUp;
    }

    /** Says which variables an array holds. */
    public KernelBuilder reads(String array, List<Expr> variables) {
        Slot.place(array, variables, arguments);
        return this;
    }

    /** Declares which variable a scalar argument holds. */
    public KernelBuilder reads(String argument, Expr variable) {
        arguments.put(variable, Slot.scalar(argument));
        return this;
    }

    /**
     * Makes the kernel read each value just before its first use, which helps when there are more values than
     * registers. Such a kernel may overwrite its inputs only if it has conditions.
     */
    public KernelBuilder loadsLate() {
        loadsLate = true;
        return this;
    }

    /** Writes one entry of an array. */
    public KernelBuilder puts(String array, int index, String label, Expr value) {
        results.add(new Kernel.Result(new Slot(array, index), label, value));
        return this;
    }

    /** Fills an array from its start, with a label for each value. */
    public KernelBuilder fills(String array, List<String> labels, List<Expr> values) {
        for (int i = 0; i < labels.size(); i++) puts(array, i, labels.get(i), values.get(i));
        return this;
    }

    /** Fills an array with the rates of change of some variables. */
    public KernelBuilder fillsRates(List<Expr> variables, List<Expr> rates) {
        return fills("rates", variables.stream().map(variable -> variable + "'").toList(), rates);
    }

    /** Writes the entries of a Jacobian at their places in a dense matrix, row by row. */
    public KernelBuilder fillsDense(
            String array, List<SortedMap<Integer, Expr>> jacobian, List<String> rows, List<String> columns) {
        for (int i = 0; i < jacobian.size(); i++) {
            for (Map.Entry<Integer, Expr> entry : jacobian.get(i).entrySet()) {
                int column = entry.getKey();
                puts(array, i * columns.size() + column, slope(rows.get(i), columns.get(column)), entry.getValue());
            }
        }
        return this;
    }

    /** Fills an array with the entries of a sparse matrix, and returns their rows and columns. */
    public SparsePattern fillsSparse(
            String array, List<SortedMap<Integer, Expr>> matrix, BiFunction<Integer, Integer, String> label) {
        List<Integer> rows = new ArrayList<>();
        List<Integer> columns = new ArrayList<>();
        for (int i = 0; i < matrix.size(); i++) {
            for (Map.Entry<Integer, Expr> entry : matrix.get(i).entrySet()) {
                puts(array, rows.size(), label.apply(i, entry.getKey()), entry.getValue());
                rows.add(i);
                columns.add(entry.getKey());
            }
        }
        return new SparsePattern(rows, columns);
    }

    /** Returns the label of a derivative. */
    public static String slope(String of, String by) {
        return "d " + of + " / d " + by;
    }

    void requires(Kernel.Condition condition) {
        conditions.add(condition);
    }

    Kernel build() {
        return new Kernel(method, arguments, results, isSetUp, loadsLate, List.copyOf(conditions));
    }
}
