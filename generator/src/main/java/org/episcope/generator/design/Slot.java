package org.episcope.generator.design;

import java.util.List;
import java.util.Map;
import org.episcope.generator.graph.Expr;

/**
 * A number that a kernel can reach: an entry of an array, or a lone value.
 *
 * @param name that of an argument of the kernel, or of a field of the runtime's base class
 * @param index the position in the array, or -1 for a lone value
 */
public record Slot(String name, int index) {
    public static Slot scalar(String name) {
        return new Slot(name, -1);
    }

    public boolean isScalar() {
        return index < 0;
    }

    /** Notes that some variables lie in an array, in order. */
    public static void place(String array, List<Expr> variables, Map<Expr, Slot> slots) {
        for (int i = 0; i < variables.size(); i++) slots.put(variables.get(i), new Slot(array, i));
    }
}
