package org.episcope.runtime.internal.numerics;

/** Sums and products of dense vectors and square matrices. Those that return an array allocate it. */
public final class Dense {
    private Dense() {}

    /** Returns the inner product. */
    public static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) sum += a[i] * b[i];
        return sum;
    }

    /** Adds a multiple of a vector to another. */
    public static void add(double[] sum, double multiple, double[] vector) {
        for (int i = 0; i < sum.length; i++) sum[i] += multiple * vector[i];
    }

    /** Moves a vector a part of the way to another. */
    public static void blend(double[] vector, double part, double[] other) {
        for (int i = 0; i < vector.length; i++) vector[i] += part * (other[i] - vector[i]);
    }

    /** Returns a multiple of a vector. */
    public static double[] scaled(double multiple, double[] vector) {
        double[] product = new double[vector.length];
        add(product, multiple, vector);
        return product;
    }

    /** Returns vᵀM. */
    public static double[] times(double[] vector, double[][] matrix) {
        double[] product = new double[vector.length];
        for (int i = 0; i < vector.length; i++) add(product, vector[i], matrix[i]);
        return product;
    }

    /** Returns MᵀSM. */
    public static double[][] congruence(double[][] map, double[][] symmetric) {
        double[][] product = new double[map.length][map.length];
        for (int k = 0; k < map.length; k++) {
            double[] row = times(symmetric[k], map);
            for (int i = 0; i < map.length; i++) add(product[i], map[k][i], row);
        }
        return product;
    }
}
