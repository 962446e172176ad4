package org.episcope.generator;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.episcope.generator.emit.JavaSource;
import org.episcope.runtime.Observer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Mutated catalogue files give a model or diagnostics, never an exception or a hang. */
class FuzzTest {
    private static final List<String> PIECES = List.of(
            "(",
            ")",
            "[",
            "]",
            "{",
            "}",
            ",",
            "..",
            "->",
            "'",
            "=",
            "~",
            "^",
            "-",
            "/",
            "*",
            ":",
            "\n",
            "#",
            " for i in 1..3",
            " in ",
            " at ",
            " sd ",
            "0",
            "1e308",
            "1e-320",
            "99999999999",
            "inf",
            "t",
            "pi",
            "true",
            "sum(",
            "if(",
            "count(",
            "upper(",
            "S",
            "I",
            "\u0000",
            "\ud800",
            "β",
            "observer X: interval {",
            "observer Y: high_gain { theta = 1 }",
            "measure",
            "from",
            "index",
            "let f(x) = f(x)",
            "flow",
            "[]",
            "<");

    private static List<String> catalogue() throws IOException {
        List<String> texts = new ArrayList<>();
        try (Stream<Path> files = Files.list(
                Path.of(System.getProperty("episcope.root", ".."), "models/src/main/epi/org/episcope/models"))) {
            for (Path file : files.sorted().toList())
                texts.add(Files.readString(file).replaceAll("#.*", ""));
        }
        return texts;
    }

    private static String mutate(String text, Random random) {
        List<String> words = new ArrayList<>(Pattern.compile("[\\w.]+|\\s+|.")
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .toList());
        for (int left = 1 + random.nextInt(2); left > 0; left--) {
            int at = random.nextInt(words.size());
            List<String> alike = words.stream()
                    .filter(word -> Character.isLetter(word.charAt(0))
                            == Character.isLetter(words.get(at).charAt(0)))
                    .toList();
            switch (random.nextInt(6)) {
                case 0 -> words.remove(at);
                case 1 -> words.add(at, PIECES.get(random.nextInt(PIECES.size())));
                case 2 -> words.set(at, PIECES.get(random.nextInt(PIECES.size())));
                case 3 ->
                    words.subList(at, Math.min(words.size() - 1, at + random.nextInt(20)))
                            .clear();
                default -> words.set(at, alike.get(random.nextInt(alike.size())));
            }
        }
        return String.join("", words);
    }

    @Test
    @Timeout(300)
    void everyInputGivesAModelOrDiagnostics() throws IOException {
        List<String> catalogue = catalogue();
        Random random = new Random(1);
        int accepted = 0;
        int rounds = Integer.getInteger("episcope.mutations", 1_200);
        for (int round = 0; round < rounds; round++) {
            String text = mutate(catalogue.get(round % catalogue.size()), random);
            try {
                Outcome<List<JavaSource>> outcome =
                        Generator.generate(new ModelText("m.epi", text), "fuzz", Selection.ALL);
                assertThat(outcome.result().isEmpty())
                        .isEqualTo(outcome.messages().stream().anyMatch(message -> message.contains(": error[")));
                if (outcome.result().isPresent() && accepted++ % 20 == 0) {
                    assertThat(ClassCompiler.compile(outcome.result().get(), List.of(BuildId.location(Observer.class))))
                            .isNotEmpty();
                }
            } catch (RuntimeException fault) {
                throw new AssertionError(text, fault);
            }
        }
        assertThat(accepted).isBetween(rounds / 50, rounds / 2);
    }
}
