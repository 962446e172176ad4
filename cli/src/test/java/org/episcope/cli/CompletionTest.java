package org.episcope.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisabledOnOs(OS.WINDOWS)
class CompletionTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"est,estimate", "estimate --smo,--smooth", "fit --unk,--unknown", "simulate --unt,--until"})
    void bashCompletesCommandsAndOptions(String typed, String completed) throws Exception {
        Files.writeString(
                folder.resolve("completion.bash"),
                Ran.command("completion").ok().out());
        String script = """
                set +e
                source completion.bash
                COMP_LINE='episcope %s'
                COMP_WORDS=($COMP_LINE)
                COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
                $(complete -p episcope | sed 's/.*-F //; s/ .*//')
                echo "${COMPREPLY[@]}"
                """.formatted(typed);
        assertThat(Ran.of(Ran.shell(folder, script)).ok().out().strip()).isEqualTo(completed);
    }
}
