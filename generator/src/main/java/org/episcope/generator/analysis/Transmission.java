package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.Monomials;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.analysis.Kinetics.Term;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Digraph;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;

/**
 * Proves that R0 is a sharp threshold for global stability, using a Lyapunov function that is a weighted sum of
 * Volterra functions of the variables. The constructor checks the assumptions, and {@code docs/analysis.md} gives the
 * argument.
 *
 * <p>With u = x / x* and h(u) = u − 1 − log u, the time derivative of the Lyapunov function is a sum of multiples of h,
 * evaluated at the monomials of the rates. Under the assumptions, all the positive multiples cancel if the weights are
 * a left null vector of the matrix of equilibrium flows among the infected. By Kirchhoff's matrix-tree theorem, such a
 * vector is positive.
 */
final class Transmission {
    /**
     * An incidence term, which removes susceptibles at the rate coefficient × shape(susceptible) × drive(infectious).
     */
    private record Contact(int susceptible, int infectious, Term term, Expr shape, Expr drive) {}

    final Premises premises;

    /** Whether every infected compartment leads to every other. */
    final boolean isIrreducible;

    private final Kinetics kinetics;
    private final Graph graph;
    private final List<Integer> uninfected;
    private final List<Integer> infected;
    private final List<Contact> contacts = new ArrayList<>();

    /**
     * For each uninfected variable, the number that enter each infected variable per individual that it loses to
     * infection.
     */
    private final Map<Integer, List<Expr>> shares = new HashMap<>();

    Transmission(Kinetics kinetics) {
        this.kinetics = kinetics;
        graph = kinetics.graph;
        premises = new Premises(kinetics.premises);
        infected = kinetics.core.stream().filter(kinetics.infected::contains).toList();
        uninfected = kinetics.core.stream().filter(i -> !infected.contains(i)).toList();
        uninfected.forEach(this::readUninfected);
        infected.forEach(this::checkInfected);
        if (contacts.isEmpty() || !kinetics.drains(infected, premises))
            throw new Undecided("some of the infected never leave the infected compartments");
        new Digraph(
                        uninfected,
                        (a, b) -> !kinetics.linear(a, b).is(0)
                                || !kinetics.linear(b, a).is(0))
                .components()
                .forEach(this::checkRenewal);
        isIrreducible = new Digraph(
                                infected,
                                (from, to) -> !kinetics.linear(from, to).is(0)
                                        || contacts.stream()
                                                .anyMatch(contact -> contact.infectious == from
                                                        && !gain(contact, to).is(0)))
                        .components()
                        .size()
                == 1;
    }

    private boolean isOwnLoss(int i, Term term) {
        return term.isLinear() && term.uses().get(0) == i && !term.isGain();
    }

    private boolean isTransfer(int i, Term term, List<Integer> among) {
        return term.isLinear()
                && term.isGain()
                && term.uses().get(0) != i
                && among.contains(term.uses().get(0));
    }

    private void readUninfected(int i) {
        for (Term term : kinetics.terms.get(i)) {
            if (term.uses().isEmpty() || isOwnLoss(i, term) || isTransfer(i, term, uninfected)) continue;
            if (term.isGain())
                throw kinetics.unfit(i, term, "is neither constant nor a linear flow from the uninfected");
            contacts.add(contact(i, term)
                    .orElseThrow(() -> kinetics.unfit(
                            i,
                            term,
                            "is not of the form f(S) g(I), with f increasing and g increasing no faster than I")));
        }
    }

    private Optional<Contact> contact(int i, Term term) {
        List<Integer> others = term.uses().stream().filter(j -> j != i).toList();
        if (others.size() != 1 || !infected.contains(others.get(0))) return Optional.empty();
        int j = others.get(0);
        Map<Expr, Integer> shape = part(term, i);
        Map<Expr, Integer> drive = part(term, j);
        Contact contact = new Contact(i, j, term, Monomials.product(graph, shape), Monomials.product(graph, drive));
        boolean fits = shape.size() + drive.size() == term.powers().size()
                && kinetics.vanishesWith(contact.drive, List.of(j))
                && premises.isAlwaysPositive(elasticity(shape, i))
                && premises.isAlwaysPositive(elasticity(drive, j))
                && premises.isNeverNegative(graph.one().minus(elasticity(drive, j)))
                && contacts.stream().allMatch(other -> other.susceptible != i || other.shape.equals(contact.shape));
        return fits ? Optional.of(contact) : Optional.empty();
    }

    private Map<Expr, Integer> part(Term term, int i) {
        Map<Expr, Integer> part = new HashMap<>(term.powers());
        part.keySet()
                .removeIf(
                        atom -> !Walk.variables(List.of(atom), Role.STATE).equals(List.of(kinetics.variables.get(i))));
        return part;
    }

    /**
     * Returns the elasticity x f′(x) / f(x) of a monomial f. It is positive where f increases, and at most 1 where f(x)
     * / x does not increase.
     */
    private Expr elasticity(Map<Expr, Integer> powers, int i) {
        Expr x = kinetics.variables.get(i);
        List<Expr> sum = new ArrayList<>();
        for (Expr atom : Monomials.sorted(powers)) {
            boolean isPower = atom.op() == Op.POWER && !atom.argument(1).uses(Role.STATE);
            Expr base = isPower ? atom.argument(0) : atom;
            sum.add((isPower ? atom.argument(1) : graph.one())
                    .times(powers.getOrDefault(atom, 0))
                    .times(x)
                    .times(Calculus.derivative(base, x))
                    .over(base));
        }
        return graph.sum(sum);
    }

    private void checkInfected(int i) {
        for (Term term : kinetics.terms.get(i)) {
            boolean isInfection = term.isGain()
                    && contacts.stream()
                            .anyMatch(contact -> contact.term.powers().equals(term.powers()));
            if (!isInfection && !isOwnLoss(i, term) && !isTransfer(i, term, infected))
                throw kinetics.unfit(
                        i,
                        term,
                        "is neither a linear flow among the infected nor what the susceptible lose to infection");
        }
    }

    private Expr gain(Contact contact, int i) {
        return kinetics.terms.get(i).stream()
                .filter(term -> term.powers().equals(contact.term.powers()))
                .map(Term::size)
                .findFirst()
                .orElse(graph.zero());
    }

    /**
     * Checks a group of uninfected variables that exchange individuals. Each must be renewed by a constant inflow and
     * have an outflow. The group shares one weight in the Lyapunov function, so all its infections must be divided
     * among the infected variables in the same proportions.
     */
    private void checkRenewal(List<Integer> group) {
        Digraph flows =
                new Digraph(group, (from, to) -> !kinetics.linear(from, to).is(0));
        List<Integer> supplied = group.stream()
                .filter(i -> kinetics.terms.get(i).stream()
                        .anyMatch(term -> term.uses().isEmpty()))
                .toList();
        for (int i : group) {
            if (supplied.stream().noneMatch(source -> flows.leads(source, i)))
                throw new Undecided("no constant inflow, such as births, renews " + kinetics.name(i));
            if (premises.sign(graph.sum(
                            group.stream().map(to -> kinetics.linear(i, to)).toList()))
                    >= 0) throw new Undecided(kinetics.name(i) + " has no outflow such as deaths");
        }
        List<Contact> own = contacts.stream()
                .filter(contact -> group.contains(contact.susceptible))
                .toList();
        List<List<Expr>> all = own.stream()
                .map(contact -> infected.stream()
                        .map(i -> gain(contact, i).over(contact.term.size()))
                        .toList())
                .toList();
        boolean isAlike = all.stream()
                .allMatch(other -> Lists.positions(
                                infected.size(),
                                k -> !premises.vanishes(
                                        other.get(k).minus(all.get(0).get(k))))
                        .isEmpty());
        if (all.isEmpty()
                || !isAlike
                || all.get(0).stream().allMatch(share -> share.is(0))
                || (group.size() > 1 && own.stream().anyMatch(contact -> !contact.shape.isVariable())))
            throw new Undecided("the infections of " + kinetics.name(group.get(0))
                    + ", and of the compartments that it exchanges people with, do not all have the same form");
        group.forEach(i -> shares.put(i, all.get(0)));
    }

    /**
     * Returns the Lyapunov function for the endemic or the disease-free equilibrium. The disease-free one is linear in
     * the infected states.
     */
    Expr function(Lyapunov parts, boolean isEndemic) {
        List<List<Expr>> matrix = new ArrayList<>();
        for (int i : infected) {
            List<Expr> row = new ArrayList<>(
                    infected.stream().map(j -> kinetics.linear(j, i)).toList());
            for (Contact contact : contacts) {
                Expr x = kinetics.variables.get(contact.infectious);
                Expr slope = isEndemic
                        ? Terms.ratio(contact.drive, x)
                        : Walk.replacing(Map.of(x, graph.zero())).apply(Calculus.derivative(contact.drive, x));
                int column = infected.indexOf(contact.infectious);
                row.set(column, row.get(column).plus(gain(contact, i).times(parts.star(contact.shape.times(slope)))));
            }
            matrix.add(row);
        }
        List<Expr> weights = parts.weights(infected, matrix, isIrreducible);
        List<Expr> sum = new ArrayList<>();
        for (int i : uninfected) {
            Expr variable = kinetics.variables.get(i);
            Expr shape = contacts.stream()
                    .filter(contact -> contact.susceptible == i)
                    .map(Contact::shape)
                    .findFirst()
                    .orElse(variable);
            Expr weight = SymbolicMatrix.dot(
                    weights,
                    Objects.requireNonNull(shares.get(i)).stream()
                            .map(Algebra::tidy)
                            .toList());
            sum.add(Algebra.tidy(weight).times(parts.well(variable, shape)));
        }
        for (int k = 0; k < infected.size(); k++) {
            Expr x = kinetics.variables.get(infected.get(k));
            sum.add(weights.get(k).times(isEndemic ? parts.well(x, x) : x));
        }
        return graph.sum(sum);
    }
}
