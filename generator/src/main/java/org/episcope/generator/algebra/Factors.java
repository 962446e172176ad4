package org.episcope.generator.algebra;

import edu.jas.arith.BigRational;
import edu.jas.poly.GenPolynomial;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.matheclipse.core.convert.JASConvert;
import org.matheclipse.core.convert.VariablesSet;
import org.matheclipse.core.expression.F;
import org.matheclipse.core.interfaces.IExpr;

/**
 * Factors a polynomial by trial division. Symja's {@code Factor} draws random points, and for some draws does not end.
 *
 * <p>A factor that lacks one of the variables divides each coefficient of that variable, so the factors of the shortest
 * coefficient are tried. One that has all the variables is found only if it is among the hints.
 */
final class Factors {
    private final List<GenPolynomial<BigRational>> hints;
    private final Map<GenPolynomial<BigRational>, List<GenPolynomial<BigRational>>> known = new HashMap<>();

    /** How many more coefficients may be factored. */
    private int budget = 2_000;

    private Factors(List<GenPolynomial<BigRational>> hints) {
        this.hints = hints;
    }

    /** Takes a polynomial that is multiplied out, and sums that it was built from. */
    static IExpr of(IExpr polynomial, Collection<IExpr> hints) {
        List<IExpr> variables =
                new VariablesSet(polynomial).getArrayList().stream().sorted().toList();
        JASConvert<BigRational> convert = new JASConvert<>(variables, BigRational.ZERO);
        Factors factors = new Factors(hints.stream()
                .filter(hint -> variables.containsAll(new VariablesSet(hint).getArrayList()))
                .map(hint -> convert.expr2JAS(hint, false))
                .toList());
        GenPolynomial<BigRational> rest = convert.expr2JAS(polynomial, false);
        IExpr product = F.C1;
        List<GenPolynomial<BigRational>> found = factors.split(rest);
        for (GenPolynomial<BigRational> factor : found) rest = rest.divide(factor);
        for (GenPolynomial<BigRational> factor : found) {
            // A difference can take in a minus sign that would stand in front.
            boolean turns = rest.signum() < 0
                    && Collections.frequency(found, factor) == 1
                    && factor.getMap().values().stream().anyMatch(number -> number.signum() < 0);
            if (turns) rest = rest.negate();
            product = F.Times(product, convert.rationalPoly2Expr(turns ? factor.negate() : factor, false));
        }
        return Symja.evaluate(F.Times(convert.rationalPoly2Expr(rest, false), product));
    }

    /** Returns factors whose product is the polynomial, but for a number. */
    private List<GenPolynomial<BigRational>> split(GenPolynomial<BigRational> polynomial) {
        if (polynomial.isConstant() || polynomial.isZERO()) return List.of();
        GenPolynomial<BigRational> whole = plain(polynomial);
        List<GenPolynomial<BigRational>> factors = known.get(whole);
        if (factors == null) {
            factors = divide(whole);
            known.put(whole, factors);
        }
        return factors;
    }

    private List<GenPolynomial<BigRational>> divide(GenPolynomial<BigRational> whole) {
        List<GenPolynomial<BigRational>> trials = new ArrayList<>(whole.ring.univariateList());
        trials.addAll(hints);
        List<GenPolynomial<BigRational>> factors = firstSplit(whole, trials);
        for (int variable = 0; factors.isEmpty() && variable < whole.ring.nvar; variable++) {
            if (whole.degreeVector().getVal(variable) > 0 && budget-- > 0)
                factors = firstSplit(whole, split(shortestCoefficient(whole, variable)));
        }
        return factors.isEmpty() ? List.of(whole) : factors;
    }

    private List<GenPolynomial<BigRational>> firstSplit(
            GenPolynomial<BigRational> whole, List<GenPolynomial<BigRational>> trials) {
        for (GenPolynomial<BigRational> trial : trials) {
            if (trial.isConstant() || trial.isZERO() || !whole.degreeVector().multipleOf(trial.degreeVector()))
                continue;
            GenPolynomial<BigRational>[] division = whole.quotientRemainder(trial);
            if (division[1].isZERO() && !division[0].isConstant())
                return Stream.concat(split(trial).stream(), split(division[0]).stream())
                        .toList();
        }
        return List.of();
    }

    private static GenPolynomial<BigRational> shortestCoefficient(GenPolynomial<BigRational> whole, int variable) {
        Map<Long, GenPolynomial<BigRational>> coefficients = new TreeMap<>();
        whole.getMap()
                .forEach((powers, number) -> coefficients.merge(
                        powers.getVal(variable),
                        whole.ring.valueOf(number, powers.subst(variable, 0)),
                        GenPolynomial::sum));
        return Collections.min(coefficients.values(), Comparator.comparingInt(GenPolynomial::length));
    }

    /** Scales to whole numbers with no common divisor, most of them positive; at a tie, that of the simplest term. */
    private static GenPolynomial<BigRational> plain(GenPolynomial<BigRational> polynomial) {
        BigInteger above = BigInteger.ZERO;
        BigInteger below = BigInteger.ONE;
        int signs = polynomial.trailingBaseCoefficient().signum();
        for (BigRational number : polynomial.getMap().values()) {
            above = above.gcd(number.numerator());
            below = below.multiply(number.denominator()).divide(below.gcd(number.denominator()));
            signs += 2 * number.signum();
        }
        return polynomial.multiply(BigRational.reduction(signs < 0 ? below.negate() : below, above));
    }
}
