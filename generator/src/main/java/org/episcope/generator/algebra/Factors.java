package org.episcope.generator.algebra;

import edu.jas.arith.BigRational;
import edu.jas.poly.GenPolynomial;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Factors a polynomial by trial division. Symja's {@code Factor} is randomised, and for some random choices does not
 * terminate.
 *
 * <p>A factor that does not contain a variable x divides the coefficient of every power of x, so the factors of the
 * shortest such coefficient are tried. A factor that contains all the variables is found only if it was given to
 * {@link #hint}.
 */
final class Factors {
    private final Set<GenPolynomial<BigRational>> hints = new LinkedHashSet<>();
    private final Map<GenPolynomial<BigRational>, List<GenPolynomial<BigRational>>> known = new HashMap<>();

    /** How many more coefficients may be factored. */
    private int budget = 2_000;

    /** Records a sum as a candidate factor of later polynomials. */
    void hint(GenPolynomial<BigRational> sum) {
        if (sum.length() > 1) hints.add(plain(sum));
    }

    /** Divides one polynomial by another, and returns null if there is a remainder. */
    static @Nullable GenPolynomial<BigRational> exactly(
            GenPolynomial<BigRational> whole, GenPolynomial<BigRational> divisor) {
        if (whole.isZERO()) return whole;
        // The divisor's last term and its degree in each variable must fit the dividend's, which rejects most
        // candidates cheaply.
        if (!whole.trailingExpVector().multipleOf(divisor.trailingExpVector())
                || !whole.degreeVector().multipleOf(divisor.degreeVector())) return null;
        GenPolynomial<BigRational>[] division = whole.quotientRemainder(divisor);
        return division[1].isZERO() ? division[0] : null;
    }

    /** Returns factors whose product is the polynomial, up to a constant multiple. */
    List<GenPolynomial<BigRational>> split(GenPolynomial<BigRational> polynomial) {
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
            GenPolynomial<BigRational> rest = exactly(whole, trial);
            if (rest != null && !rest.isConstant())
                return Stream.concat(split(trial).stream(), split(rest).stream())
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

    /**
     * Scales a polynomial so that its coefficients are coprime integers, most of them positive. If as many are positive
     * as negative, the trailing coefficient is made positive.
     */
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
