package org.episcope.generator.design;

import java.util.List;
import java.util.Map;
import org.episcope.generator.graph.Expr;

/**
 * A location that a kernel can read or write: an entry of an array, or a scalar.
 *
 * @param name the name of an argument of the kernel, or of a field of the runtime's base class
 * @param index the position in the array, or -1 for a scalar
 */
public record Slot(String name, int index) {
    public static Slot scalar(String name) {
        return new Slot(name, -1);
    }

    public boolean isScalar() {
        return index < 0;
    }

    /** Records in {@code slots} that an array holds the given variables, in order. */
    public static void place(String array, List<Expr> variables, Map<Expr, Slot> slots) {
        for (int i = 0; i < variables.size(); i++) slots.put(variables.get(i), new Slot(array, i));
    }
}
