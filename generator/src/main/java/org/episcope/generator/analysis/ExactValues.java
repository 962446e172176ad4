package org.episcope.generator.analysis;

import java.util.List;
import java.util.Optional;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Fraction;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.hipparchus.fraction.BigFraction;

/**
 * Evaluates rational formulas of the parameters in exact arithmetic. Each parameter is converted to a fraction, so 0.1
 * is exactly 1/10.
 */
final class ExactValues {
    private final Memo<Double> rounded;
    private final Memo<Optional<BigFraction>> exact = new Memo<>(this::evaluate);

    ExactValues(Memo<Double> rounded) {
        this.rounded = rounded;
    }

    /** Returns the sign of a formula. One that holds a function such as {@code exp} is evaluated in floating point. */
    int sign(Expr formula) {
        return exact.apply(formula).map(BigFraction::signum).orElseGet(() -> (int) Math.signum(rounded.apply(formula)));
    }

    private Optional<BigFraction> evaluate(Memo<Optional<BigFraction>> self, Expr node) {
        if (!Double.isFinite(rounded.apply(node))) return Optional.empty();
        if (node.arguments().isEmpty()) {
            Fraction value = Fraction.of(rounded.apply(node));
            return Optional.of(new BigFraction(value.numerator(), value.denominator()));
        }
        Op op = node.op();
        Expr last = node.argument(node.arguments().size() - 1);
        return self.apply(node.argument(0))
                .flatMap(a -> self.apply(last)
                        .flatMap(b -> Optional.ofNullable(
                                switch (op) {
                                    case ADD -> a.add(b);
                                    case SUBTRACT -> a.subtract(b);
                                    case MULTIPLY -> a.multiply(b);
                                    case DIVIDE -> b.signum() == 0 ? null : a.divide(b);
                                    case NEGATE -> a.negate();
                                    case POWER ->
                                        last.isInteger() && Math.abs(last.value()) < 100 && a.signum() != 0
                                                ? a.pow((int) last.value())
                                                : null;
                                    default -> null;
                                })));
    }

    /**
     * Returns the sign of the spectral abscissa (the largest real part of an eigenvalue) of a Metzler matrix, which has
     * no negative entry off its diagonal. The sign is read from the pivots of Gaussian elimination. The result is empty
     * if an entry is not rational, or if a pivot before the last is 0.
     */
    Optional<Integer> growth(List<List<Expr>> matrix) {
        if (matrix.stream().flatMap(List::stream).map(exact).anyMatch(Optional::isEmpty)) return Optional.empty();
        BigFraction[][] rows = matrix.stream()
                .map(row -> row.stream()
                        .map(entry -> exact.apply(entry).orElseThrow())
                        .toArray(BigFraction[]::new))
                .toArray(BigFraction[][]::new);
        for (int k = 0; k < rows.length; k++) {
            int sign = rows[k][k].signum();
            if (sign >= 0) return sign == 0 && k + 1 < rows.length ? Optional.empty() : Optional.of(sign);
            for (int i = k + 1; i < rows.length; i++) {
                BigFraction multiple = rows[i][k].divide(rows[k][k]);
                for (int j = k; j < rows.length; j++) rows[i][j] = rows[i][j].subtract(multiple.multiply(rows[k][j]));
            }
        }
        return Optional.of(-1);
    }
}
