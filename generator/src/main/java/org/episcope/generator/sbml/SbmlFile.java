package org.episcope.generator.sbml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The content of an SBML file of level 2 or 3. The constructor refuses features that the importer cannot translate. */
final class SbmlFile {
    final Xml model;
    final Symbols symbols = new Symbols();
    final MathMl math;
    final List<Reaction> reactions = new ArrayList<>();

    /** Warnings for the user about the translation. */
    final List<String> warnings = new ArrayList<>();

    SbmlFile(Xml root) {
        if (!root.name().equals("sbml"))
            throw root.refused("this is not SBML: its first element is `" + Names.plain(root.name()) + "`");
        if (!root.get("level").matches("[23]"))
            throw root.refused(
                    "SBML level " + Names.plain(root.get("level")) + " is not supported; levels 2 and 3 are");
        model = root.child("model").orElseThrow(() -> root.refused("the file has no model"));
        math = new MathMl(model.list("FunctionDefinitions"));
        for (Xml compartment : model.list("Compartments"))
            symbols.declare(Symbol.Kind.COMPARTMENT, compartment).initial = compartment.number("size");
        model.list("Species").forEach(this::readSpecies);
        for (Xml parameter : model.list("Parameters"))
            symbols.declare(Symbol.Kind.PARAMETER, parameter).initial = parameter.number("value");
        for (Xml reaction : model.list("Reactions")) {
            symbols.declare(Symbol.Kind.REACTION, reaction);
            references(reaction)
                    .filter(reference -> !reference.get("id").isEmpty())
                    .forEach(reference -> symbols.declare(Symbol.Kind.PARAMETER, reference).initial =
                            Optional.of(stoichiometry(reference)));
        }
        model.list("Reactions").forEach(this::readReaction);
        for (Xml assignment : model.list("InitialAssignments"))
            math.of(assignment).ifPresent(value -> target(assignment, "symbol").initial = Optional.of(value));
        model.list("Rules").forEach(this::readRule);
        for (Symbol symbol : symbols.all()) {
            if (symbol.rule.isPresent()) symbol.initial = Optional.empty();
            symbol.isState = symbol.rule.isEmpty() && (symbol.kind == Symbol.Kind.SPECIES || symbol.rate.isPresent());
            if (symbol.kind == Symbol.Kind.COMPARTMENT && symbol.rule.isEmpty() && symbol.initial.isEmpty()) {
                symbol.initial = Optional.of(Term.ONE);
                if (!hasNoVolume(symbol))
                    warnings.add("the compartment `" + symbol.id + "` has no size, so 1 is taken");
            }
            symbol.formulas().flatMap(Term::names).forEach(id -> symbols.get(id, symbol.source.line()));
        }
        if (!model.list("Constraints").isEmpty())
            warnings.add("the file's constraints are left out; they change no value");
    }

    Symbol target(Xml element, String attribute) {
        Symbol symbol = symbols.get(element.get(attribute), element.line());
        if (symbol.kind == Symbol.Kind.REACTION)
            throw element.refused("the reaction `" + symbol.id + "` cannot be given a value");
        return symbol;
    }

    private static boolean hasNoVolume(Symbol compartment) {
        return compartment.source.number("spatialDimensions").equals(Optional.of(Term.ZERO));
    }

    private void readSpecies(Xml source) {
        Symbol species = symbols.declare(Symbol.Kind.SPECIES, source);
        Symbol compartment = symbols.get(source.get("compartment"), source.line());
        Term size = Term.named(compartment.id);
        boolean isAmount = source.isTrue("hasOnlySubstanceUnits") || hasNoVolume(compartment);
        species.volume = isAmount ? Term.ONE : size;
        species.initial = source.number("initialAmount")
                .map(amount -> amount.over(species.volume))
                .or(() -> source.number("initialConcentration").map(given -> isAmount ? given.times(size) : given));
    }

    private static Stream<Xml> references(Xml reaction) {
        return Stream.concat(reaction.list("Reactants").stream(), reaction.list("Products").stream());
    }

    private static Term stoichiometry(Xml reference) {
        return reference.number("stoichiometry").orElse(Term.ONE);
    }

    private void readReaction(Xml source) {
        Symbol symbol = symbols.get(source.get("id"));
        if (source.isTrue("fast"))
            throw source.refused("fast reactions are not supported, and `" + symbol.id + "` is one");
        Xml law = source.child("kineticLaw").orElse(source);
        Map<String, Term> locals = new HashMap<>();
        for (Xml local : Stream.concat(law.list("LocalParameters").stream(), law.list("Parameters").stream())
                .toList()) {
            String id = local.get("id");
            Symbol own = symbols.invent(symbols.has(id) ? symbol.id + "_" + id : id, Symbol.Kind.PARAMETER, local);
            own.initial = local.number("value");
            locals.put(id, Term.named(own.id));
        }
        Optional<Term> rate = math.of(law);
        if (rate.isEmpty())
            warnings.add("the reaction `" + symbol.id + "` has no kinetic law, so its rate is taken as 0");
        symbol.rule = Optional.of(rate.orElse(Term.ZERO).replacing(id -> locals.getOrDefault(id, Term.named(id))));
        Map<String, Term> changes = new LinkedHashMap<>();
        for (boolean isProduct : new boolean[] {false, true}) {
            for (Xml reference : source.list(isProduct ? "Products" : "Reactants")) {
                Xml species = symbols.get(reference.get("species"), reference.line()).source;
                Optional<Term> formula = reference.child("stoichiometryMath").flatMap(math::of);
                formula.ifPresent(given -> given.names().forEach(id -> symbols.get(id, reference.line())));
                Term amount = formula.orElse(
                        reference.get("id").isEmpty() ? stoichiometry(reference) : Term.named(reference.get("id")));
                if (!species.isTrue("boundaryCondition") && !species.isTrue("constant"))
                    changes.merge(
                            species.get("id"),
                            isProduct ? amount : Term.apply(Term.NEGATE, amount),
                            (a, b) -> Term.apply("+", a, b));
            }
        }
        reactions.add(new Reaction(symbol, changes));
    }

    private void readRule(Xml rule) {
        if (rule.name().equals("algebraicRule")) throw rule.refused("algebraic rules are not supported");
        Optional<Term> value = math.of(rule);
        if (value.isEmpty()) return;
        Symbol symbol = target(rule, "variable");
        if (symbol.rule.isPresent() || symbol.rate.isPresent()) throw rule.refused("`" + symbol.id + "` has two rules");
        if (reactions.stream().anyMatch(reaction -> reaction.changes().containsKey(symbol.id)))
            throw rule.refused("both a rule and a reaction change `" + symbol.id
                    + "`, which SBML allows only for a boundary species");
        if (rule.name().equals("rateRule")) symbol.rate = value;
        else symbol.rule = value;
    }

    /** Returns what a species' amount is multiplied by when a reaction changes it. */
    Term conversionFactor(Symbol species) {
        String id = species.source.get("conversionFactor").isEmpty()
                ? model.get("conversionFactor")
                : species.source.get("conversionFactor");
        return id.isEmpty() ? Term.ONE : Term.named(symbols.get(id, species.source.line()).id);
    }
}
