package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.runtime.Model;
import org.hipparchus.analysis.differentiation.Gradient;

/** Generated Jacobians against Hipparchus's automatic differentiation of the same formulas. */
class CalculusTest {
    private static final Model MODEL = Built.of("""
            model Everything
            parameter p = 0.7
            let shared = x * y / (1 + z^2)
            state x = 1
            state y = 1
            state z = 1
            x' = exp(-shared) * sin(x * t) - log(1 + y) * cos(z) + tanh(x - y) / sqrt(z)
            y' = x^p * y^z + shared^3 - 2^x + x^-2
            z' = abs(x - y) * min(x, z^2) + max(y, shared) + if(x < z, x * z, y / z)
            """).model();

    @Property(seed = "1", tries = 200)
    void everyFunctionOfTheLanguage(@ForAll long seed) {
        double[] at = new Random(seed).doubles(3, 0.1, 3).toArray();
        Gradient x = Gradient.variable(3, 0, at[0]);
        Gradient y = Gradient.variable(3, 1, at[1]);
        Gradient z = Gradient.variable(3, 2, at[2]);
        Gradient shared = x.multiply(y).divide(z.pow(2).add(1));
        List<Gradient> expected = List.of(
                shared.negate()
                        .exp()
                        .multiply(x.multiply(2.0).sin())
                        .subtract(y.add(1).log().multiply(z.cos()))
                        .add(x.subtract(y).tanh().divide(z.sqrt())),
                x.pow(0.7)
                        .multiply(y.pow(z))
                        .add(shared.pow(3))
                        .subtract(Gradient.pow(2, x))
                        .add(x.pow(-2)),
                x.subtract(y)
                        .abs()
                        .multiply(at[0] < at[2] * at[2] ? x : z.pow(2))
                        .add(at[1] > shared.getValue() ? y : shared)
                        .add(at[0] < at[2] ? x.multiply(z) : y.divide(z)));
        double[] rates = new double[3];
        double[] jacobian = new double[9];
        MODEL.dynamics(2, at, rates);
        MODEL.jacobian(2, at, jacobian);
        assertThat(rates)
                .containsExactly(
                        expected.stream().mapToDouble(Gradient::getValue).toArray(), within(1e-11));
        assertThat(jacobian)
                .containsExactly(
                        expected.stream()
                                .flatMapToDouble(row -> Arrays.stream(row.getGradient()))
                                .toArray(),
                        within(1e-10));
    }
}
