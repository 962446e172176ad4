package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Statement.Sort;
import org.episcope.generator.syntax.Term;
import org.episcope.runtime.InputKind;
import org.jspecify.annotations.Nullable;

/**
 * The names declared in a model, or in one observer block. Arrays are expanded when first needed, so declarations may
 * come in any order.
 */
final class Scope {
    final Context context;
    final Translator translator;

    /** Translates what is counted or delayed, where the name of a flow or a jump stands for the people who move. */
    final Translator integrands;

    /** The conditions that this scope's statements impose on the parameters. */
    final List<Requirement> requirements = new ArrayList<>();

    private final Map<String, Boolean> dates = new HashMap<>();
    private final @Nullable Scope outer;
    private final Map<String, List<Line>> lines = new LinkedHashMap<>();
    private final Map<String, Map<String, Element>> families = new HashMap<>();

    /** Names whose declarations have errors, and whose uses should not add more. */
    private final Set<String> broken = new HashSet<>();

    private record Line(Statement.Declaration declaration, List<Term.Loop> loops) {}

    Scope(Context context, @Nullable Scope outer, List<Statement> statements) {
        this.context = context;
        this.outer = outer;
        translator = new Translator(this, false);
        integrands = new Translator(this, true);
        for (Statement statement : statements) {
            if (statement.body() instanceof Statement.Declaration declaration) {
                add(new Line(declaration, statement.loops()));
            } else if (statement.body() instanceof Statement.Flow flow && flow.name() != null) {
                add(Sort.FLOW, flow.name(), flow.rate(), flow, statement);
            } else if (statement.body() instanceof Statement.Delay delay) {
                add(Sort.FLOW, delay.name(), delay.mean(), delay, statement);
            } else if (statement.body() instanceof Statement.Jump jump
                    && jump.move().name() != null) {
                add(Sort.JUMP, jump.move().name(), jump.move().rate(), jump.move(), statement);
            } else if (statement.body() instanceof Statement.Broken line) {
                broken.add(line.name());
            }
        }
    }

    private void add(Sort sort, Term.Reference name, Term value, Statement.Body line, Statement statement) {
        Statement.Clauses clauses = new Statement.Clauses(null, null, null, List.of(), InputKind.LINE, line);
        add(new Line(new Statement.Declaration(sort, name, value, clauses), statement.loops()));
    }

    /** Returns whether a name stands for a date, or for an array of them. */
    boolean isDate(String name) {
        Statement.Declaration declaration = declaration(name);
        if (declaration == null || context.calendar.origin.isEmpty()) return false;
        // The provisional entry of false stops the recursion if the definitions are circular.
        if (dates.putIfAbsent(name, false) == null) dates.put(name, Calendar.isDate(declaration.value(), this));
        return dates.getOrDefault(name, false);
    }

    private void add(Line line) {
        Term.Reference target = line.declaration().target();
        Statement.Declaration earlier = declaration(target.name());
        boolean joinsArray = earlier != null
                && lines.containsKey(target.name())
                && earlier.sort() == line.declaration().sort()
                && !target.subscripts().isEmpty()
                && earlier.target().subscripts().size() == target.subscripts().size();
        if (earlier == null || joinsArray) {
            lines.computeIfAbsent(target.name(), unused -> new ArrayList<>()).add(line);
        } else {
            duplicate(target.name(), target.position(), earlier.target().position());
        }
    }

    private void duplicate(String name, Position position, Position earlier) {
        context.diagnostics.error(
                Code.DUPLICATE,
                position,
                position.equals(earlier)
                        ? "this line declares `" + name + "` more than once"
                        : "`" + name + "` is already declared on line " + earlier.line(),
                position.equals(earlier) ? "give it a subscript for each `for`" : "");
    }

    boolean isObserverBlock() {
        return outer != null;
    }

    /** Returns the first declaration of a name. */
    Statement.@Nullable Declaration declaration(String name) {
        List<Line> own = lines.get(name);
        return own != null ? own.get(0).declaration() : outer == null ? null : outer.declaration(name);
    }

    private Scope owner(String name) {
        return outer == null || lines.containsKey(name) ? this : outer;
    }

    boolean isBroken(String name) {
        return broken.contains(name) || (outer != null && outer.isBroken(name));
    }

    Set<String> names() {
        Set<String> names = outer == null ? new HashSet<>() : outer.names();
        names.addAll(lines.keySet());
        return names;
    }

    /** Returns this scope's own elements of a sort, in the order of their declarations. */
    List<Element> elements(Sort sort) {
        return lines.entrySet().stream()
                .filter(entry -> entry.getValue().get(0).declaration().sort() == sort)
                .flatMap(entry -> family(entry.getKey()).values().stream())
                .toList();
    }

    private Map<String, Element> family(String name) {
        Map<String, Element> family = families.get(name);
        if (family != null) return family;
        List<Line> own = lines.getOrDefault(name, List.of());
        Map<String, Element> expanded = new LinkedHashMap<>();
        int errors = context.diagnostics.errorCount();
        boolean done =
                context.guarded(own, name, own.get(0).declaration().target().position(), false, () -> {
                    for (Line line : own) {
                        translator.repeat(
                                line.loops(),
                                Bindings.NONE,
                                bindings -> expand(line.declaration(), bindings, List.of(), List.of(), expanded));
                    }
                    return true;
                });
        if (context.diagnostics.errorCount() > errors) broken.add(name);
        if (done) families.put(name, expanded);
        return expanded;
    }

    private void expand(
            Statement.Declaration declaration,
            Bindings bindings,
            List<String> keys,
            List<Element.Place> places,
            Map<String, Element> family) {
        Term.Reference target = declaration.target();
        if (keys.size() == target.subscripts().size()) {
            context.countElement(declaration.sort(), target.position());
            String name = elementName(target.name(), keys);
            Element earlier = family.putIfAbsent(name, new Element(name, declaration, bindings, places, this));
            if (earlier != null) duplicate(name, target.position(), earlier.position());
            return;
        }
        Term subscript = target.subscripts().get(keys.size());
        if (!translator.namesIndex(subscript, bindings)) {
            translator
                    .key(subscript, bindings)
                    .ifPresent(key -> expand(declaration, bindings, append(keys, key), places, family));
            return;
        }
        List<Expr> members = translator.members(subscript, bindings);
        for (int i = 0; i < members.size(); i++) {
            expand(
                    declaration,
                    bindings,
                    append(keys, Translator.keyOf(members.get(i))),
                    append(places, new Element.Place(i, members.size())),
                    family);
        }
    }

    private static <T> List<T> append(List<T> list, T last) {
        return Stream.concat(list.stream(), Stream.of(last)).toList();
    }

    private static String elementName(String name, List<String> keys) {
        return keys.isEmpty() ? name : name + "[" + String.join(",", keys) + "]";
    }

    boolean isLabel(String name) {
        if (outer != null) return outer.isLabel(name);
        return context.labels.contains(name);
    }

    /** Finds the one element that a reference means, or reports why there is none. */
    Optional<Element> find(Term.Reference reference, Bindings bindings) {
        String name = reference.name();
        Statement.Declaration declaration = declaration(name);
        if (declaration == null) {
            unknown(reference.position(), name, bindings.values().keySet());
            return Optional.empty();
        }
        int needed = declaration.target().subscripts().size();
        if (needed != reference.subscripts().size()) {
            context.diagnostics.error(
                    Code.SUBSCRIPT,
                    reference.position(),
                    needed == 0
                            ? "`" + name + "` is not an array"
                            : "`" + name + "` needs " + needed + (needed == 1 ? " subscript" : " subscripts"),
                    reference.subscripts().isEmpty() ? "for the total, write `sum(" + name + "[i] for i in ...)`" : "");
            return Optional.empty();
        }
        List<String> keys = reference.subscripts().stream()
                .flatMap(subscript -> translator.key(subscript, bindings).stream())
                .toList();
        if (keys.size() < needed) return Optional.empty();
        Map<String, Element> family = owner(name).family(name);
        Element element = family.get(elementName(name, keys));
        if (element == null && !isBroken(name)) {
            context.diagnostics.error(
                    Code.SUBSCRIPT,
                    reference.position(),
                    "there is no `" + elementName(name, keys) + "`",
                    family.isEmpty() ? "the array is empty" : "there are " + Diagnostics.quote(family.keySet()));
        }
        return Optional.ofNullable(element);
    }

    void unknown(Position position, String name, Collection<String> alsoKnown) {
        if (isBroken(name)) return;
        Set<String> known = names();
        known.addAll(alsoKnown);
        context.diagnostics.error(
                Code.UNKNOWN_NAME,
                position,
                "`" + name + "` is not declared",
                name.equals("inf") ? "`inf` is special only as an end of a range" : Diagnostics.suggest(name, known));
    }

    /** Finds one element of the given sort. */
    Optional<Element> find(Term.Reference reference, Bindings bindings, Sort sort) {
        return isOtherSort(reference, sort) ? Optional.empty() : find(reference, bindings);
    }

    /** Finds elements of the given sort; an array's bare name means all of its elements. */
    List<Element> findAll(Term.Reference reference, Bindings bindings, Sort sort) {
        if (isOtherSort(reference, sort)) return List.of();
        boolean whole = reference.subscripts().isEmpty() && declaration(reference.name()) != null;
        return whole
                ? List.copyOf(owner(reference.name()).family(reference.name()).values())
                : find(reference, bindings).stream().toList();
    }

    private boolean isOtherSort(Term.Reference reference, Sort sort) {
        Statement.Declaration declaration = declaration(reference.name());
        if (declaration == null || declaration.sort() == sort) return false;
        context.diagnostics.error(
                Code.WRONG_KIND,
                reference.position(),
                "`" + reference.name() + "` is " + declaration.sort().noun() + ", but " + sort.noun()
                        + " is needed here");
        return true;
    }
}
