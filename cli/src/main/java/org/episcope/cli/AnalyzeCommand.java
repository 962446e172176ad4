package org.episcope.cli;

import java.util.ArrayList;
import java.util.List;
import org.episcope.generator.Generator;
import org.episcope.generator.Selection;
import org.episcope.generator.analysis.Analysis;
import org.episcope.runtime.Model;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "analyze", description = "Give R0, the equilibria, and what the outputs can show.")
final class AnalyzeCommand extends Subcommand {
    @Parameters(paramLabel = "MODEL", description = "A model file, or a name from the catalogue.")
    private String model = "";

    @Option(names = "--unknown", paramLabel = "p,q", description = "Parameters that the data would have to show too.")
    private List<String> unknown = new ArrayList<>();

    @Option(
            names = "--at",
            paramLabel = "T",
            description = "When to freeze rates that change with time: a number, or a date. Default: 0.")
    private String time = "0";

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Mixin
    private Values values = new Values();

    AnalyzeCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        values.load(terminal);
        values.loadTables(() -> CompileCache.load(terminal, Catalogue.load(model), Selection.MODEL, Model.class)
                .get()
                .description());
        Analysis analysis = report(
                        Failure.asUsage(() -> Generator.analyze(Catalogue.load(model), values.question(unknown, time))))
                .orElseThrow(Failure::reported);
        print(json ? analysis.json() : analysis.text());
        return 0;
    }
}
