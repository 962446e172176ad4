package org.episcope.generator.graph;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.List;

/** Writes an expression in the model language. */
public final class Formula {
    private static final int SUM = 1;
    private static final int PRODUCT = 2;
    private static final int POWER = 3;
    private static final int ATOM = 4;

    /** The most characters to print. A limit is needed because shared nodes can make the text exponentially long. */
    private static final int LONGEST = 4_000;

    private final StringBuilder text = new StringBuilder();

    private Formula() {}

    /** Returns the formula, cut short with "..." if it is very long. */
    public static String of(Expr expression) {
        Formula formula = new Formula();
        formula.write(expression, SUM);
        return formula.text.length() > LONGEST ? formula.text.substring(0, LONGEST) + " ..." : formula.text.toString();
    }

    /** Returns the shortest decimal that reads back as the value. {@code Double.toString} differs between JDKs. */
    public static String number(double value) {
        if (!Double.isFinite(value)) return Double.isNaN(value) ? "undefined" : value > 0 ? "inf" : "-inf";
        BigDecimal exact = new BigDecimal(value);
        int digits = 1;
        while (exact.round(new MathContext(digits)).doubleValue() != value) digits++;
        BigDecimal shortest = exact.round(new MathContext(digits)).stripTrailingZeros();
        int exponent = shortest.precision() - shortest.scale() - 1;
        return exponent >= -4 && exponent < 9
                ? shortest.toPlainString()
                : shortest.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
    }

    /** Writes a folded constant as it was most likely written: {@code 1 / 3}, or {@code 2 * pi}. */
    private static String constant(double value) {
        String decimal = number(value);
        for (double unit : decimal.length() > 14 ? new double[] {1, Math.PI} : new double[0]) {
            Fraction fraction = Fraction.of(value / unit);
            if (!fraction.isShort()) continue;
            String above = unit == 1
                    ? fraction.numerator().toString()
                    : (fraction.numerator() + " * pi").replaceFirst("^(-?)1 \\* ", "$1");
            return fraction.denominator().equals(BigInteger.ONE) ? above : above + " / " + fraction.denominator();
        }
        return decimal;
    }

    private void write(Expr node, int needed) {
        if (text.length() > LONGEST) return;
        boolean bracket = precedence(node) < needed;
        text.append(bracket ? "(" : "");
        switch (node.op()) {
            case CONSTANT -> text.append(constant(node.value()));
            case VARIABLE ->
                text.append(
                        switch (node.role()) {
                            case LOWER -> "lower(" + node.name() + ")";
                            case UPPER -> "upper(" + node.name() + ")";
                            case COUNT -> "count(" + node.name() + ")";
                            default -> node.name();
                        });
            case ADD -> infix(node, SUM, " + ", SUM);
            case SUBTRACT -> infix(node, SUM, " - ", PRODUCT);
            case MULTIPLY -> infix(node, PRODUCT, " * ", PRODUCT);
            case DIVIDE -> infix(node, PRODUCT, " / ", POWER);
            case POWER, SLOPE_POWER -> {
                if (node.argument(1).is(0.5)) {
                    call("sqrt", node.arguments().subList(0, 1));
                } else {
                    infix(node, ATOM, "^", ATOM);
                }
            }
            case NEGATE -> {
                text.append('-');
                write(node.argument(0), PRODUCT);
            }
            case IF_LESS, IF_AT_MOST -> {
                text.append("if(");
                test(node);
                for (Expr branch : node.arguments().subList(2, 4)) {
                    text.append(", ");
                    write(branch, SUM);
                }
                text.append(')');
            }
            default -> call(node.op().function(), node.arguments());
        }
        text.append(bracket ? ")" : "");
    }

    /** Returns the text of the comparison in a conditional node, such as {@code t < 30}. */
    public static String condition(Expr choice) {
        Formula formula = new Formula();
        formula.test(choice);
        return formula.text.toString();
    }

    private void test(Expr choice) {
        if (Conditions.isChoiceByCondition(choice) && Conditions.isComparison(choice.argument(1))) {
            test(choice.argument(1));
        } else {
            infix(choice, SUM, choice.op() == Op.IF_LESS ? " < " : " <= ", SUM);
        }
    }

    private void infix(Expr node, int left, String operator, int right) {
        write(node.argument(0), left);
        text.append(operator);
        write(node.argument(1), right);
    }

    private void call(String function, List<Expr> arguments) {
        for (int i = 0; i < arguments.size(); i++) {
            text.append(i == 0 ? function + "(" : ", ");
            write(arguments.get(i), SUM);
        }
        text.append(')');
    }

    private static int precedence(Expr node) {
        return switch (node.op()) {
            case ADD, SUBTRACT, NEGATE -> SUM;
            case MULTIPLY, DIVIDE -> PRODUCT;
            case POWER, SLOPE_POWER -> node.argument(1).is(0.5) ? ATOM : POWER;
            case CONSTANT -> node.value() < 0 ? SUM : constant(node.value()).contains(" ") ? PRODUCT : ATOM;
            default -> ATOM;
        };
    }
}
