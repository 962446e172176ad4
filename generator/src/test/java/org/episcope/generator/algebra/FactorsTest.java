package org.episcope.generator.algebra;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.matheclipse.core.expression.F;
import org.matheclipse.core.interfaces.IAST;
import org.matheclipse.core.interfaces.IExpr;

class FactorsTest {
    private static long sums(IExpr product) {
        if (product.isTimes())
            return ((IAST) product).stream().mapToLong(FactorsTest::sums).sum();
        return product.isPower() ? sums(product.base()) * product.exponent().toIntDefault() : product.isPlus() ? 1 : 0;
    }

    /** Each factor has a variable of its own, which the others lack, so all can be found with no hint. */
    @Property(seed = "1", tries = 100)
    void findsTheFactorsOfAProduct(@ForAll long seed) {
        Random random = new Random(seed);
        Symja.run(() -> {
            List<IExpr> factors = new ArrayList<>();
            for (int k = 2 + random.nextInt(2); k > 0; k--) {
                factors.add(F.Plus(
                        Symja.symbol(10 + k),
                        F.Times(
                                F.QQ(-1 - random.nextInt(5), 7),
                                Symja.symbol(random.nextInt(5)),
                                Symja.symbol(random.nextInt(5))),
                        F.Times(F.ZZ(random.nextInt(5) - 2), Symja.symbol(random.nextInt(5)))));
            }
            IExpr whole = Symja.evaluate(F.ExpandAll(factors.stream().reduce(F.Negate(Symja.symbol(0)), F::Times)));
            IExpr found = Factors.of(whole, List.of());
            assertThat(sums(found)).as("%s", found).isEqualTo(factors.size());
            assertThat((Object) Symja.evaluate(F.ExpandAll(found))).isEqualTo(whole);
            return found;
        });
    }

    @Test
    void aFactorWithEveryVariableNeedsAHint() {
        Symja.run(() -> {
            IExpr sum = Symja.evaluate(F.Plus(Symja.symbol(0), Symja.symbol(1)));
            IExpr square = Symja.evaluate(F.ExpandAll(F.Sqr(sum)));
            assertThat((Object) Factors.of(square, List.of())).isEqualTo(square);
            assertThat((Object) Factors.of(square, List.of(sum))).isEqualTo(F.Sqr(sum));
            return square;
        });
    }
}
