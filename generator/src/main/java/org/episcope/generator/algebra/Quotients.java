package org.episcope.generator.algebra;

import edu.jas.arith.BigRational;
import edu.jas.poly.GenPolynomial;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.matheclipse.core.convert.JASConvert;
import org.matheclipse.core.expression.F;
import org.matheclipse.core.interfaces.IExpr;

/**
 * Arithmetic on rational functions, built on Symja's polynomials. Denominators are kept factored, so common factors are
 * cancelled by trial division, whose cost is bounded by the number of terms. Symja's {@code Together} computes
 * polynomial GCDs, whose cost has no such bound.
 */
final class Quotients {
    private static final int MOST_TERMS = 400;
    private static final int LARGEST_DEGREE = 64;

    private final JASConvert<BigRational> convert;
    private final Factors factors = new Factors();

    /**
     * A rational function. The numerator is {@code above}, and {@code below} maps each factor of the denominator to its
     * exponent.
     */
    record Quotient(GenPolynomial<BigRational> above, Map<GenPolynomial<BigRational>, Integer> below) {}

    Quotients(List<IExpr> symbols) {
        convert = new JASConvert<>(symbols, BigRational.ZERO);
    }

    /** Converts a symbol or a number to a quotient. */
    Quotient of(IExpr leaf) {
        return new Quotient(convert.expr2JAS(leaf, false), Map.of());
    }

    Quotient negate(Quotient a) {
        return new Quotient(a.above.negate(), a.below);
    }

    Quotient plus(Quotient a, Quotient b) {
        Map<GenPolynomial<BigRational>, Integer> below = new LinkedHashMap<>(a.below);
        b.below.forEach((factor, power) -> below.merge(factor, power, Math::max));
        Quotient sum = reduced(over(a, below).sum(over(b, below)), below);
        factors.hint(sum.above);
        return sum;
    }

    Quotient times(Quotient a, Quotient b) {
        Map<GenPolynomial<BigRational>, Integer> below = new LinkedHashMap<>(a.below);
        b.below.forEach((factor, power) -> below.merge(factor, power, Integer::sum));
        return reduced(a.above.multiply(b.above), below);
    }

    Quotient power(Quotient a, int exponent) {
        Quotient base = exponent < 0 ? inverse(a) : a;
        return Collections.nCopies(Math.abs(exponent), base).stream().reduce(of(F.C1), this::times);
    }

    private Quotient inverse(Quotient a) {
        Map<GenPolynomial<BigRational>, Integer> below = new LinkedHashMap<>();
        GenPolynomial<BigRational> number = a.above;
        for (GenPolynomial<BigRational> factor : factors.split(a.above)) {
            below.merge(factor, 1, Integer::sum);
            number = number.divide(factor);
        }
        if (number.isZERO()) throw new ArithmeticException("division by 0");
        return new Quotient(over(new Quotient(number.inverse(), Map.of()), a.below), below);
    }

    /**
     * Returns the numerator of {@code a} when it is rewritten over {@code below}, which is a multiple of its
     * denominator.
     */
    private static GenPolynomial<BigRational> over(Quotient a, Map<GenPolynomial<BigRational>, Integer> below) {
        GenPolynomial<BigRational> above = a.above;
        for (Map.Entry<GenPolynomial<BigRational>, Integer> factor : below.entrySet()) {
            for (int k = a.below.getOrDefault(factor.getKey(), 0); k < factor.getValue(); k++)
                above = withinBudget(above.multiply(factor.getKey()));
        }
        return above;
    }

    private static Quotient reduced(
            GenPolynomial<BigRational> whole, Map<GenPolynomial<BigRational>, Integer> divisors) {
        GenPolynomial<BigRational> above = withinBudget(whole);
        Map<GenPolynomial<BigRational>, Integer> below = new LinkedHashMap<>();
        for (Map.Entry<GenPolynomial<BigRational>, Integer> factor : divisors.entrySet()) {
            int power = factor.getValue();
            if (power > LARGEST_DEGREE) throw new OverBudget();
            for (; power > 0; power--) {
                GenPolynomial<BigRational> quotient = Factors.exactly(above, factor.getKey());
                if (quotient == null) break;
                above = quotient;
            }
            if (power > 0) below.put(factor.getKey(), power);
        }
        return new Quotient(above, below);
    }

    private static GenPolynomial<BigRational> withinBudget(GenPolynomial<BigRational> polynomial) {
        if (polynomial.length() > MOST_TERMS || polynomial.totalDegree() > LARGEST_DEGREE) throw new OverBudget();
        return polynomial;
    }

    /** Returns a quotient with its numerator factored too. */
    IExpr factored(Quotient a) {
        List<GenPolynomial<BigRational>> found = factors.split(a.above);
        GenPolynomial<BigRational> number = found.stream().reduce(a.above, GenPolynomial::divide);
        IExpr product = F.C1;
        for (GenPolynomial<BigRational> factor : found) {
            // A leading minus sign is absorbed into a difference, so that -(a - b) becomes b - a.
            boolean turns = number.signum() < 0
                    && Collections.frequency(found, factor) == 1
                    && factor.getMap().values().stream().anyMatch(coefficient -> coefficient.signum() < 0);
            if (turns) number = number.negate();
            product = F.Times(product, expression(turns ? factor.negate() : factor));
        }
        for (Map.Entry<GenPolynomial<BigRational>, Integer> factor : a.below.entrySet())
            product = F.Times(product, F.Power(expression(factor.getKey()), -factor.getValue()));
        return Symja.evaluate(F.Times(expression(number), product));
    }

    private IExpr expression(GenPolynomial<BigRational> polynomial) {
        return polynomial.isZERO() ? F.C0 : convert.rationalPoly2Expr(polynomial, false);
    }
}
