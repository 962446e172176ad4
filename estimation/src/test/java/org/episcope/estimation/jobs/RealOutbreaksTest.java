package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Models on published counts, against the naive forecast and against a published likelihood. */
class RealOutbreaksTest {
    private static final Pattern CHECK = Pattern.compile(".*error one step ahead is ([\\d.]+), against ([\\d.]+).*");

    private static void assertBeatsTheLastValue(Ran ran) {
        Matcher check = CHECK.matcher(ran.ok().err());
        assertThat(check.find()).as(ran.err()).isTrue();
        System.out.println(check.group());
        assertThat(Double.parseDouble(check.group(1))).isLessThan(Double.parseDouble(check.group(2)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rio-dengue", "dengue"})
    void dengueInRioIsPredictedBetterThanByItsLastValue(String model) {
        assertBeatsTheLastValue(Ran.command("estimate", model, Ran.RIO));
    }

    @Test
    void measlesInLondonIsPredictedInYearsThatTheModelWasNotFittedTo() {
        assertBeatsTheLastValue(Ran.command(
                "estimate measles",
                Ran.shared("measles-20-uk-towns-weekly-cases.csv"),
                "--column cases=London --first 1950-01-01 --last 1957-12-31"));
    }

    /** He, Ionides and King (2010) give -3804.9, and three runs of pomp 6.4 gave -3802.1 to -3804.3. */
    @Test
    @EnabledIfSystemProperty(named = "episcope.study", matches = ".*")
    void theParticleFilterGivesThePublishedLikelihoodOfLondonsMeasles() {
        Path model = Ran.ROOT.resolve("estimation/src/test/resources/fits/he2010.epi");
        Ran ran = Ran.command(
                "estimate",
                model,
                Ran.shared("measles-london-1950-63.csv"),
                "--inputs",
                Ran.shared("measles-london-births.csv"));
        Matcher found = Pattern.compile("(?m)^log-likelihood (-[\\d.]+)")
                .matcher(ran.ok().err());
        assertThat(found.find()).isTrue();
        System.out.println(found.group());
        assertThat(Double.parseDouble(found.group(1))).isCloseTo(-3804, within(3.0));
    }
}
