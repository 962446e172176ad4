package org.episcope.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = CompletionCommand.NAME,
        description = "Print a script that completes commands and options in bash and zsh.",
        footer = "%nTo use it: source <(episcope completion)")
@SuppressWarnings("NullAway.Init") // picocli fills the field.
final class CompletionCommand extends Subcommand {
    static final String NAME = "completion";

    @Spec
    private CommandSpec spec;

    CompletionCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        print(AutoComplete.bash(spec.root().name(), spec.root().commandLine()));
        return 0;
    }
}
