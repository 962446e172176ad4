package org.episcope.generator.graph;

import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A node of the expression graph. Equal expressions of one graph are the same object, so {@code equals} is identity.
 */
public final class Expr {
    private final Graph graph;
    private final int id;
    private final Op op;
    private final List<Expr> arguments;
    private final double value;
    private final String name;
    private final int roles;

    Expr(Graph graph, int id, Op op, List<Expr> arguments, double value, String name, int ownRole) {
        this.graph = graph;
        this.id = id;
        this.op = op;
        this.arguments = arguments;
        this.value = value;
        this.name = name;
        int all = ownRole;
        for (Expr argument : arguments) all |= argument.roles;
        roles = all;
    }

    public Graph graph() {
        return graph;
    }

    /** Returns the node's number; its arguments have smaller ones. */
    public int id() {
        return id;
    }

    public Op op() {
        return op;
    }

    public List<Expr> arguments() {
        return arguments;
    }

    public Expr argument(int index) {
        return arguments.get(index);
    }

    /** Returns a constant's value. */
    public double value() {
        return value;
    }

    /** Returns a variable's name. */
    public String name() {
        return name;
    }

    /** Returns a variable's role. */
    @SuppressWarnings("EnumOrdinal") // The bits are private to this package, and never stored.
    public Role role() {
        return Role.values()[Integer.numberOfTrailingZeros(roles)];
    }

    public boolean isConstant() {
        return op == Op.CONSTANT;
    }

    public boolean isVariable() {
        return op == Op.VARIABLE;
    }

    public boolean is(double constant) {
        return isConstant() && value == constant;
    }

    public boolean isInteger() {
        return isConstant() && value == Math.rint(value) && Math.abs(value) < 1e9;
    }

    /** Returns whether a variable with this role occurs. */
    public boolean uses(Role role) {
        return (roles & role.bit()) != 0;
    }

    /** Returns whether every variable that occurs has one of these roles. */
    public boolean usesOnly(Role... allowed) {
        int rest = roles;
        for (Role role : allowed) rest &= ~role.bit();
        return rest == 0;
    }

    public Expr plus(Expr other) {
        return graph.apply(Op.ADD, this, other);
    }

    public Expr plus(double other) {
        return plus(graph.constant(other));
    }

    public Expr minus(Expr other) {
        return graph.apply(Op.SUBTRACT, this, other);
    }

    public Expr times(Expr other) {
        return graph.apply(Op.MULTIPLY, this, other);
    }

    public Expr times(double other) {
        return graph.constant(other).times(this);
    }

    public Expr over(Expr other) {
        return graph.apply(Op.DIVIDE, this, other);
    }

    public Expr negate() {
        return graph.apply(Op.NEGATE, this);
    }

    public Expr power(Expr exponent) {
        return graph.apply(Op.POWER, this, exponent);
    }

    public Expr power(double exponent) {
        return power(graph.constant(exponent));
    }

    public Expr min(Expr other) {
        return graph.apply(Op.MIN, this, other);
    }

    public Expr max(Expr other) {
        return graph.apply(Op.MAX, this, other);
    }

    /** Returns the remainder, which has the sign of the modulus. */
    public Expr mod(Expr modulus) {
        return minus(modulus.times(over(modulus).apply(Op.FLOOR)));
    }

    public Expr apply(Op function) {
        return graph.apply(function, this);
    }

    /** Returns {@code then} where this is positive, and {@code otherwise} elsewhere. */
    public Expr ifPositive(Expr then, Expr otherwise) {
        return graph.apply(Op.IF_LESS, graph.zero(), this, then, otherwise);
    }

    /** Returns a node with the same operation, and with {@code change} applied to each argument. */
    public Expr map(UnaryOperator<Expr> change) {
        if (arguments.isEmpty()) return this;
        Expr[] changed = new Expr[arguments.size()];
        for (int i = 0; i < changed.length; i++) changed[i] = change.apply(arguments.get(i));
        return graph.apply(op, changed);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other;
    }

    /** Returns the node's number, so that a hash map of nodes has the same iteration order in every run. */
    @Override
    public int hashCode() {
        return id;
    }

    @Override
    public String toString() {
        return Formula.of(this);
    }
}
