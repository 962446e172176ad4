package org.episcope.cli;

import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.episcope.estimation.DataException;
import org.episcope.runtime.EstimationException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code episcope} command. */
@Command(
        name = "episcope",
        mixinStandardHelpOptions = true,
        synopsisSubcommandLabel = "COMMAND",
        description = "Estimates the hidden states of an epidemic from a model and reported data.",
        footer = {
            "%nAdd --help after a command for its options and an example.",
            "The exit status is 0 for success, 1 for a bad model or data, 2 for bad usage."
        })
public final class Main {
    private Main() {}

    /** Runs a command and exits with its status. */
    public static void main(String[] arguments) {
        // Picocli would open every jar in search of Groovy, and load converters for types that no option has.
        System.setProperty("picocli.disable.closures", "true");
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
        System.exit(run(Terminal.ofProcess(), arguments));
    }

    static int run(Terminal terminal, String... arguments) {
        try {
            return execute(terminal, arguments);
        } catch (Failure failure) {
            if (!String.valueOf(failure.getMessage()).isEmpty()) terminal.note("error: " + failure.getMessage());
            return failure.status;
        } catch (DataException | EstimationException | UncheckedIOException | InvalidPathException failure) {
            terminal.note("error: " + failure.getMessage());
        } catch (IllegalArgumentException refused) {
            terminal.note("error: " + refused.getMessage());
            return Failure.BAD_USAGE;
        } catch (OutOfMemoryError exhausted) {
            terminal.note(
                    "error: this needs more memory than Java was given; allow more with, for instance, JAVA_OPTS=-Xmx8g");
        } catch (Exception | StackOverflowError | LinkageError fault) {
            terminal.note("error: this is a fault in Episcope, not in your input: " + fault
                    + Arrays.stream(fault.getStackTrace())
                            .filter(frame -> frame.getClassName().startsWith("org.episcope"))
                            .findFirst()
                            .map(frame -> " (" + frame.getFileName() + ", line " + frame.getLineNumber() + ")")
                            .orElse(""));
        }
        return Failure.BAD_INPUT;
    }

    private static int execute(Terminal terminal, String... arguments) throws Exception {
        CommandLine line = commands(terminal, arguments.length == 0 ? "" : arguments[0]);
        try {
            CommandLine.ParseResult parsed = line.parseArgs(arguments);
            if (CommandLine.printHelpIfRequested(parsed)) return 0;
            if (parsed.hasSubcommand()) {
                Subcommand command =
                        (Subcommand) parsed.subcommand().commandSpec().userObject();
                command.take(parsed.subcommand());
                return command.call();
            }
            line.usage(line.getErr());
        } catch (CommandLine.ParameterException misuse) {
            terminal.note("error: " + misuse.getMessage());
            CommandLine.UnmatchedArgumentException.printSuggestions(misuse, line.getErr());
            terminal.note("See `" + misuse.getCommandLine().getCommandSpec().qualifiedName() + " --help`.");
        }
        return Failure.BAD_USAGE;
    }

    /**
     * Builds the parser. If {@code asked} names a subcommand, only that one is registered, because reading the
     * annotations of all of them slows startup.
     */
    private static CommandLine commands(Terminal terminal, String asked) {
        Map<String, Function<Terminal, Subcommand>> commands = new LinkedHashMap<>();
        commands.put("estimate", EstimateCommand::new);
        commands.put("fit", FitCommand::new);
        commands.put("forecast", ForecastCommand::new);
        commands.put("backtest", BacktestCommand::new);
        commands.put("tune", TuneCommand::new);
        commands.put("analyze", AnalyzeCommand::new);
        commands.put("plan", PlanCommand::new);
        commands.put("simulate", SimulateCommand::new);
        commands.put("check", CheckCommand::new);
        commands.put("import", ImportCommand::new);
        commands.put("generate", GenerateCommand::new);
        if (asked.equals("compile")) commands.put("compile", CompileCommand::new);
        commands.put("models", ModelsCommand::new);
        commands.put(CompletionCommand.NAME, CompletionCommand::new);
        if (commands.containsKey(asked) && !asked.equals(CompletionCommand.NAME))
            commands.keySet().retainAll(Set.of(asked));
        CommandLine line = new CommandLine(new Main());
        commands.values().forEach(command -> line.addSubcommand(command.apply(terminal)));
        line.getCommandSpec().version("Episcope " + Main.class.getPackage().getImplementationVersion());
        line.getSubcommands().values().forEach(HelpByTopic::applyTo);
        return line.setExpandAtFiles(false)
                .setOut(new PrintWriter(terminal.out(), true, StandardCharsets.UTF_8))
                .setErr(new PrintWriter(terminal.err(), true, StandardCharsets.UTF_8));
    }
}
