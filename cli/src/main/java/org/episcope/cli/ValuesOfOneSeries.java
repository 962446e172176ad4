package org.episcope.cli;

import java.util.List;
import picocli.CommandLine.Option;

/**
 * The options for parameters and starting values of a command that reads no data. It adds {@code --where}, which
 * selects one series from the fitted values of several.
 */
final class ValuesOfOneSeries extends Values {
    @Option(
            names = "--where",
            paramLabel = "COL=V",
            description = "Take one series' values from the --parameters of a fit with --by.")
    List<String> where = List.of();
}
