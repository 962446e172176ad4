package org.episcope.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** Declares the options that change a model's parameters and starting values. */
class Values {
    @Option(
            names = "--set",
            paramLabel = "p=v",
            description = "Set a parameter, or each element of an array, to a number or a date.")
    List<String> parameters = new ArrayList<>();

    @Option(
            names = "--initial",
            paramLabel = "X=v",
            description = "Set a state's starting value; X=lo..hi gives an interval observer's initial bounds.")
    List<String> initial = new ArrayList<>();

    @Option(
            names = "--parameters",
            paramLabel = "FILE",
            description =
                    "Take parameters and starting values from the output of `fit`, or its draws; - for standard input.")
    String fittedFile = "";

    @Option(
            names = "--table",
            paramLabel = "p=FILE",
            description = "Take a vector or matrix of parameters from a table, by its labels.")
    List<String> tables = new ArrayList<>();
}
