package org.episcope.generator.syntax;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.syntax.Statement.Sort;
import org.episcope.runtime.InputKind;
import org.jspecify.annotations.Nullable;

/** Parses statements. After an error it goes on with the next line. */
public final class Parser {
    private static final List<String> KEYWORDS = List.of(
            "model",
            "time",
            "constant",
            "parameter",
            "input",
            "uncertain",
            "state",
            "infected",
            "let",
            "flow",
            "jump",
            "delay",
            "total",
            "output",
            "derived",
            "index",
            "observer");
    private static final List<String> BLOCK_KEYWORDS =
            List.of("parameter", "let", "measure", "track", "diffusion", "environmental", "gain");

    private final Tokens tokens;
    private final TermParser terms;

    private Parser(String text, Diagnostics diagnostics) {
        tokens = new Tokens(Lexer.read(text, diagnostics), diagnostics);
        terms = new TermParser(tokens, diagnostics);
    }

    /** Returns the statements of a model, and reports its syntax errors. */
    public static List<Statement> parse(String text, Diagnostics diagnostics) {
        Parser parser = new Parser(text, diagnostics);
        List<Statement> statements = new ArrayList<>();
        while (parser.skipBlankLines()) statements.add(parser.statement(parser::modelLine, () -> false));
        return statements;
    }

    private boolean skipBlankLines() {
        while (tokens.atLineEnd() && !tokens.atFileEnd()) tokens.take();
        return !tokens.atFileEnd();
    }

    private Statement statement(Supplier<Statement.Body> line, BooleanSupplier atBlockEnd) {
        Position position = tokens.peek().position();
        String declared = tokens.peek(1).is("'")
                        || tokens.peek(1).is("[")
                        || tokens.peek(1).is("=")
                ? ""
                : tokens.peek(1).text();
        int mark = tokens.mark();
        try {
            Statement.Body body = line.get();
            List<Term.Loop> loops = terms.loops();
            if (!tokens.atLineEnd() && !atBlockEnd.getAsBoolean()) {
                boolean juxtaposed = tokens.atName()
                        || tokens.peek().is("(")
                        || tokens.peek().type() == Token.Type.NUMBER;
                throw tokens.expected(
                        "the end of the line", juxtaposed ? "is an operator such as `*` missing before it?" : "");
            }
            List<Token> read = tokens.since(mark).stream()
                    .filter(token -> !token.text().isEmpty())
                    .toList();
            return new Statement(
                    position, body, loops, read.stream().flatMap(Token::words).toList(), dates(read));
        } catch (Tokens.Skip skip) {
            while (!tokens.atLineEnd() && !atBlockEnd.getAsBoolean()) {
                if (tokens.take().is("{")) skipBlock();
            }
            return new Statement(position, new Statement.Broken(declared), List.of(), List.of(), List.of());
        }
    }

    /**
     * Returns the valid dates among the tokens. An invalid one can occur in an observer block that has a line with a
     * syntax error.
     */
    private static List<LocalDate> dates(List<Token> read) {
        List<LocalDate> dates = new ArrayList<>();
        for (Token token : read) {
            try {
                if (token.type() == Token.Type.DATE) dates.add(LocalDate.parse(token.text()));
            } catch (DateTimeException alreadyReported) {
                // The other dates still give an origin, so that the rest of the model can be checked.
            }
        }
        return dates;
    }

    private void skipBlock() {
        while (!tokens.atFileEnd() && !tokens.accept("}")) tokens.take();
    }

    private Statement.Body modelLine() {
        Token first = tokens.peek();
        if (tokens.peek(1).is("'") || tokens.peek(1).is("[")) {
            Term.Reference state = terms.reference();
            tokens.expect("'");
            return new Statement.Equation(state, assigned());
        }
        if (!KEYWORDS.contains(first.text()) || tokens.peek(1).is("=")) {
            throw tokens.expected(
                    "a statement",
                    tokens.peek(1).is("=")
                            ? "start a definition with `parameter`, `state` or `let`, and write an equation as `X' = ...`"
                            : Diagnostics.suggest(first.text(), KEYWORDS));
        }
        return switch (tokens.take().text()) {
            case "model" -> new Statement.ModelName(tokens.name().text());
            case "time" -> timeUnit();
            case "infected" -> new Statement.Infected(separated(terms::reference));
            case "flow" -> flow();
            case "jump" -> jump();
            case "delay" -> delay();
            case "total" -> new Statement.Total(terms.expression(), assigned());
            case "index" -> index();
            case "observer" -> observer();
            default -> declaration(Sort.valueOf(first.text().toUpperCase(Locale.ROOT)));
        };
    }

    private Term assigned() {
        tokens.expect("=");
        return terms.expression();
    }

    private <T> List<T> separated(Supplier<T> item) {
        List<T> items = new ArrayList<>();
        do {
            items.add(item.get());
        } while (tokens.accept(","));
        return items;
    }

    private Statement.Body timeUnit() {
        List<String> units = List.of("day", "week", "month", "year");
        if (!units.contains(tokens.peek().text())) {
            throw tokens.expected(
                    "`day`, `week`, `month` or `year`",
                    Diagnostics.suggest(tokens.peek().text(), units));
        }
        return new Statement.TimeUnit(tokens.take().text(), tokens.accept("from") ? tokens.date() : null);
    }

    private Statement.Body declaration(Sort sort) {
        Term.Reference target = terms.reference();
        if (sort == Sort.LET && target.subscripts().isEmpty() && tokens.accept("(")) {
            List<String> arguments = separated(() -> tokens.name().text());
            if (Set.copyOf(arguments).size() < arguments.size())
                throw tokens.fail(target.position(), "two arguments have one name", "");
            tokens.expect(")");
            return new Statement.Declaration(
                    Sort.FUNCTION,
                    target,
                    assigned(),
                    new Statement.Clauses(null, null, null, arguments, InputKind.LINE, null));
        }
        Term value = assigned();
        Term fromData = sort == Sort.PARAMETER && tokens.accept("from") ? terms.expression() : null;
        boolean hasPrior = sort == Sort.PARAMETER || sort == Sort.STATE;
        Term deviation = hasPrior && tokens.accept("sd") ? terms.expression() : null;
        Statement.Range range =
                sort == Sort.UNCERTAIN || (hasPrior && tokens.peek().is("in")) ? range() : null;
        if (range != null && hasPrior && tokens.peek().is("sd"))
            throw tokens.expected("the end of the line", "put `sd` before `in`");
        if (sort == Sort.STATE && tokens.peek().is("~"))
            throw tokens.expected("the end of the line", "give the prior to a parameter, and start the state at that");
        Term noise = (sort == Sort.OUTPUT || sort == Sort.PARAMETER) && tokens.accept("~") ? terms.expression() : null;
        if (noise != null
                && sort == Sort.PARAMETER
                && (tokens.peek().is("in") || tokens.peek().is("sd")))
            throw tokens.expected("the end of the line", "put the prior last");
        InputKind kind = InputKind.LINE;
        if (sort == Sort.INPUT && (tokens.peek().is("held") || tokens.peek().is("counted")))
            kind = InputKind.valueOf(tokens.take().text().toUpperCase(Locale.ROOT));
        return new Statement.Declaration(
                sort,
                target,
                value,
                new Statement.Clauses(
                        deviation,
                        range,
                        noise,
                        List.of(),
                        kind,
                        null,
                        fromData,
                        sort == Sort.OUTPUT && tokens.accept("optional")));
    }

    private Statement.Range range() {
        tokens.expect("in");
        tokens.expect("[");
        Term low = terms.expression();
        tokens.expect(",");
        Term high = terms.expression();
        tokens.expect("]");
        return new Statement.Range(low, high);
    }

    private Statement.Body index() {
        Token name = tokens.name();
        tokens.expect("=");
        Term first = terms.spanOrExpression();
        List<Term> labels = new ArrayList<>(List.of(first));
        if (!(first instanceof Term.Span)) {
            while (tokens.accept(",")) labels.add(terms.label());
            for (Term label : labels) {
                if (!(label instanceof Term.Reference reference
                        && reference.subscripts().isEmpty())) {
                    throw tokens.fail(
                            label.position(),
                            "an index is a span such as `1..n`, or a list of labels",
                            "put a label that is not a valid name in quotation marks, as in `\"0-14\"`");
                }
            }
        }
        return new Statement.Declaration(
                Sort.INDEX,
                new Term.Reference(name.position(), name.text(), List.of()),
                first instanceof Term.Span ? first : new Term.Items(first.position(), labels),
                Statement.Clauses.NONE);
    }

    private Statement.Body flow() {
        return move("flow", "at", () -> tokens.peek().is("at"));
    }

    private Statement.Body jump() {
        Statement.Flow move = move("jump", "by", () -> tokens.peek().is("by") && !isTargetNamedBy());
        tokens.expect("at");
        return new Statement.Jump(move, terms.expression(), tokens.accept("every") ? terms.expression() : null);
    }

    /**
     * Returns whether the {@code by} after a jump's arrow is the name of a state and not the keyword. That is so only
     * if another {@code by} follows it, after any subscripts.
     */
    private boolean isTargetNamedBy() {
        int ahead = 1;
        for (int depth = 0; depth > 0 || (ahead == 1 && tokens.peek(1).is("[")); ahead++) {
            Token token = tokens.peek(ahead);
            if (token.text().isEmpty()) return false;
            depth += token.is("[") ? 1 : token.is("]") ? -1 : 0;
        }
        return tokens.peek(ahead).is("by");
    }

    /** Reads {@code name: source -> target}, then the keyword {@code word}, and then the rate or amount. */
    private Statement.Flow move(String what, String word, BooleanSupplier atWord) {
        Position position = tokens.peek().position();
        Term.Reference name = null;
        Term.Reference source = tokens.peek().is("->") ? null : terms.reference();
        if (source != null && tokens.accept(":")) {
            name = source;
            source = tokens.peek().is("->") ? null : terms.reference();
        }
        tokens.expect("->");
        Term.Reference target = atWord.getAsBoolean() ? null : terms.reference();
        if (source == null && target == null)
            throw tokens.fail(position, "a " + what + " needs a state on at least one side of `->`", "");
        tokens.expect(word);
        return new Statement.Flow(name, source, target, terms.expression(), word.equals("at") ? stages() : null);
    }

    private @Nullable Term stages() {
        if (!tokens.accept("in")) return null;
        Term count = terms.expression();
        if (!tokens.accept("stage")) tokens.expect("stages");
        return count;
    }

    private Statement.Body delay() {
        Term.Reference name = terms.reference();
        tokens.expect(":");
        Term value = terms.expression();
        tokens.expect("by");
        return new Statement.Delay(name, value, terms.expression(), stages());
    }

    private Statement.Body observer() {
        Token name = tokens.name();
        tokens.expect(":");
        Token kind = tokens.name();
        if (tokens.atLineEnd() && tokens.peek(1).is("{")) tokens.take();
        List<Statement> lines = new ArrayList<>();
        Position opening = tokens.peek().position();
        if (tokens.accept("{")) {
            while (skipBlankLines() && !tokens.peek().is("}"))
                lines.add(statement(this::blockLine, () -> tokens.peek().is("}")));
            if (!tokens.accept("}")) throw tokens.fail(opening, "this block is never closed", "end it with `}`");
        }
        return new Statement.Observer(name.text(), new Term.Reference(kind.position(), kind.text(), List.of()), lines);
    }

    private Statement.Body blockLine() {
        if (tokens.peek(1).is("=")) return new Statement.Setting(tokens.name().text(), assigned());
        if (!BLOCK_KEYWORDS.contains(tokens.peek().text())) {
            throw tokens.expected(
                    "a line of an observer block",
                    KEYWORDS.contains(tokens.peek().text())
                            ? "close the block with `}` first"
                            : Diagnostics.suggest(tokens.peek().text(), BLOCK_KEYWORDS));
        }
        return switch (tokens.take().text()) {
            case "parameter" -> declaration(Sort.PARAMETER);
            case "let" -> declaration(Sort.LET);
            case "measure" -> measure();
            case "track" -> track();
            case "diffusion" -> new Statement.Diffusion(terms.reference(), assigned());
            case "environmental" -> new Statement.FlowNoise(terms.reference(), assigned());
            default -> gain();
        };
    }

    private Statement.Body measure() {
        List<Term.Reference> outputs = new ArrayList<>();
        List<Term.@Nullable Reference> counts = new ArrayList<>();
        do {
            outputs.add(terms.reference());
            counts.add(tokens.accept("from") ? terms.reference() : null);
        } while (tokens.accept(","));
        return new Statement.Measure(outputs, counts);
    }

    private Statement.Body track() {
        Term.Reference parameter = terms.reference();
        tokens.expect("drift");
        Term drift = terms.expression();
        boolean isLogit = tokens.accept("logit");
        Term revert = tokens.accept("revert") ? terms.expression() : null;
        return new Statement.Track(parameter, drift, revert, isLogit || tokens.accept("logit"));
    }

    private Statement.Body gain() {
        boolean sided = (tokens.peek().is("lower") || tokens.peek().is("upper"))
                && tokens.peek(1).is("(");
        String side = sided ? tokens.take().text() : "";
        if (sided) tokens.expect("(");
        Term.Reference state = terms.reference();
        if (sided) tokens.expect(")");
        Term.Reference output = tokens.accept("from") ? terms.reference() : null;
        return new Statement.Gain(side, state, output, assigned());
    }
}
