package org.episcope.generator.algebra;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.generator.algebra.Quotients.Quotient;
import org.junit.jupiter.api.Test;
import org.matheclipse.core.expression.F;
import org.matheclipse.core.interfaces.IAST;
import org.matheclipse.core.interfaces.IExpr;

class QuotientsTest {
    private static Quotients ring() {
        return new Quotients(
                IntStream.range(0, 9).<IExpr>mapToObj(Symja::symbol).toList());
    }

    private static long sums(IExpr product) {
        if (product.isTimes())
            return ((IAST) product).stream().mapToLong(QuotientsTest::sums).sum();
        return product.isPower() ? sums(product.base()) * product.exponent().toIntDefault() : product.isPlus() ? 1 : 0;
    }

    /** Each factor has a variable of its own, which the others lack, so all can be found with no hint. */
    @Property(seed = "1", tries = 100)
    void findsTheFactorsOfAProductThatSymjaHasMultipliedOut(@ForAll long seed) {
        Random random = new Random(seed);
        Symja.run(() -> {
            List<IExpr> factors = new ArrayList<>();
            for (int k = 2 + random.nextInt(2); k > 0; k--) {
                factors.add(F.Plus(
                        Symja.symbol(5 + k),
                        F.Times(
                                F.QQ(-1 - random.nextInt(5), 7),
                                Symja.symbol(random.nextInt(5)),
                                Symja.symbol(random.nextInt(5))),
                        F.Times(F.ZZ(random.nextInt(5) - 2), Symja.symbol(random.nextInt(5)))));
            }
            IExpr whole = Symja.evaluate(F.ExpandAll(factors.stream().reduce(F.Negate(Symja.symbol(0)), F::Times)));
            Quotients ring = ring();
            IExpr found = ring.factored(ring.of(whole));
            assertThat(sums(found)).as("%s", found).isEqualTo(factors.size());
            assertThat((Object) Symja.evaluate(F.ExpandAll(found))).isEqualTo(whole);
            return found;
        });
    }

    /** 1 / (a − b) − 1 / (a + b) = 2b / (a² − b²), whose factors have every variable, and are known as sums seen before. */
    @Test
    void cancelsTheSumsThatItHasSeen() {
        Symja.run(() -> {
            Quotients ring = ring();
            Quotient a = ring.of(Symja.symbol(0));
            Quotient b = ring.of(Symja.symbol(1));
            Quotient difference = ring.plus(a, ring.negate(b));
            Quotient gap = ring.plus(ring.power(difference, -1), ring.negate(ring.power(ring.plus(a, b), -1)));
            IExpr found = ring.factored(ring.times(ring.times(ring.power(gap, -1), b), ring.power(difference, -1)));
            assertThat((Object) Symja.evaluate(F.ExpandAll(F.Times(F.C2, found))))
                    .isEqualTo(Symja.evaluate(F.Plus(Symja.symbol(0), Symja.symbol(1))));
            return found;
        });
    }
}
