package org.episcope.cli;

import java.util.ArrayList;
import java.util.List;
import org.episcope.generator.Generator;
import org.episcope.generator.ModelText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "check", description = "Report the errors and warnings of models.")
final class CheckCommand extends Subcommand {
    @Parameters(paramLabel = "MODEL", arity = "1..*", description = "A model file, or a name from the catalogue.")
    private List<String> models = new ArrayList<>();

    CheckCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        int status = 0;
        for (ModelText model : models.stream().map(Catalogue::load).toList()) {
            if (report(Generator.check(model)).isPresent()) {
                terminal.note(model.file() + ": no errors");
            } else {
                status = Failure.BAD_INPUT;
            }
        }
        return status;
    }
}
