package org.episcope.runtime;

import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Looks names up for the default methods of this package. */
final class Names {
    private Names() {}

    static int output(Description description, String name) {
        return find("output", description.outputs(), name);
    }

    static double[] row(Description description, Map<String, Double> values) {
        double[] row = new double[description.outputs().size()];
        Arrays.fill(row, Double.NaN);
        values.forEach((name, value) -> {
            if (value == null)
                throw new IllegalArgumentException(
                        "the value of `" + name + "` is null; leave it out, or give NaN, if it is missing");
            row[output(description, name)] = value;
        });
        return row;
    }

    static int find(String what, List<String> names, String name) {
        int index = names.indexOf(name);
        if (index < 0)
            throw new IllegalArgumentException("there is no " + what + " `" + name + "`; there are " + names);
        return index;
    }

    /**
     * Returns the exception that a default method throws when only generated classes implement it. Such methods have a
     * default so that a user's own implementation of the interface compiles without them.
     */
    static UnsupportedOperationException notGenerated(Object object) {
        return new UnsupportedOperationException(object.getClass().getName() + " is not a generated class");
    }
}
