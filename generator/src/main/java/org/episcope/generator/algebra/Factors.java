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
 * Factors a polynomial by trial division. Symja's {@code Factor} draws random points, and for some draws does not end.
 *
 * <p>A factor that lacks one of the variables divides each coefficient of that variable, so the factors of the shortest
 * coefficient are tried. One that has all the variables is found only if it is among the hints.
 */
final class Factors {
    private final Set<GenPolynomial<BigRational>> hints = new LinkedHashSet<>();
    private final Map<GenPolynomial<BigRational>, List<GenPolynomial<BigRational>>> known = new HashMap<>();

    /** How many more coefficients may be factored. */
    private int budget = 2_000;

    /** Notes a sum that later polynomials may be multiples of. */
    void hint(GenPolynomial<BigRational> sum) {
        if (sum.length() > 1) hints.add(plain(sum));
    }

    /** Returns a quotient, or null if there is a remainder. */
    static @Nullable GenPolynomial<BigRational> exactly(
            GenPolynomial<BigRational> whole, GenPolynomial<BigRational> divisor) {
        if (whole.isZERO()) return whole;
        // The first and the last terms divide too, which rules out most trials at once.
        if (!whole.trailingExpVector().multipleOf(divisor.trailingExpVector())
                || !whole.degreeVector().multipleOf(divisor.degreeVector())) return null;
        GenPolynomial<BigRational>[] division = whole.quotientRemainder(divisor);
        return division[1].isZERO() ? division[0] : null;
    }

    /** Returns factors whose product is the polynomial, but for a number. */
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
