package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files as agencies publish them, read with options only. The rows and sums are those that their publishers state. */
class PublicFilesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            flu-1978-boarding-school-digitised.txt     | --column cases=infected                                                  | 14   |         | 14
            measles-20-uk-towns-weekly-cases.csv       | --column cases=Halesworth --set N=2171                                   | 1096 |         | 1965-01-02
            dengue-fortaleza-infodengue-weekly.csv     | --column cases=casos --time SE --column N=pop                            | 575  | 271916  | 2025-01-04
            dengue-brazil-2025-datasus-tabnet.csv      | --column cases=Casos_Prováveis --set N=2e8                               | 53   | 1663284 | 371
            dengue-singapore-opendengue-cut.csv        | --column cases=dengue_total --time calendar_end_date --where T_res=Week  | 1066 |         | 2022-12-24
            ili-us-national-cdc-fluview.csv            | --column cases=ILITOTAL --set N=3e8                                      | 1095 |         | 2018-09-22
            covid-ecdc-daily-newest-first-cut.csv      | --by geoId --set N=1e8                                                   | 966  |         | 2020-04-15
            covid-nyt-us-states-long.csv               | --by state --cumulative cases --set N=2e7                                | 8154 |         | 2020-07-28
            covid-jhu-global-confirmed-wide.csv        | --where Country/Region=Italy --cumulative cases --set N=6e7              | 76   | 132547  | 2020-04-06
            covid-italy-protezione-civile-national.csv | --column cases=nuovi_positivi --set N=59210972                           | 1781 |         | 2025-01-08
            """)
    void isRead(String file, String options, int rows, Double sum, String last) {
        Ran ran = Ran.command("estimate seir", Ran.shared(file), options).ok();
        assertThat(ran.cells("time")).hasSize(rows).last().isEqualTo(last);
        if (sum != null) assertThat(Arrays.stream(ran.column("cases")).sum()).isEqualTo(sum);
    }

    @Test
    void theMeaslesModelBeatsTheBaselineOnYearsThatItWasNotFittedTo() throws IOException {
        String years = Files.readAllLines(Ran.shared("measles-20-uk-towns-weekly-cases.csv")).stream()
                .filter(line -> line.matches("\"time.*|195[0-7]\\..*"))
                .collect(Collectors.joining("\n"));
        Ran ran = Ran.piped(years, "estimate measles - --column cases=London").ok();
        double[] cases = Arrays.stream(ran.column("cases")).map(Math::log1p).toArray();
        double[] predicted = ran.column("cases_predicted");
        double error = IntStream.range(52, cases.length)
                .mapToDouble(i -> Math.abs(cases[i] - Math.log1p(predicted[i])))
                .average()
                .orElseThrow();
        double naive = IntStream.range(52, cases.length)
                .mapToDouble(i -> Math.abs(cases[i] - cases[i - 1]))
                .average()
                .orElseThrow();
        assertThat(naive).isCloseTo(0.233, within(1e-3));
        assertThat(error).isLessThan(0.9 * naive);
    }
}
