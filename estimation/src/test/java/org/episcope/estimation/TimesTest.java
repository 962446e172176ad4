package org.episcope.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
    @ParameterizedTest
    @ValueSource(strings = {"#N/A", "#REF!", "#DIV/0!", "#NAME?", "#¡VALOR!"})
    void aSpreadsheetsErrorInPlaceOfATimeIsNoComment(String error) {
        assertThatThrownBy(() -> Tables.steps("day,cases / 1,3 / " + error + ",4 / 3,5"))
                .hasMessageContainingAll("f.csv:3", error, "is not a time");
    }

    @Test
    void aCapitalTBesideTheTimeIsSomethingElse() {
        assertThat(Tables.steps("time,T,cases / 1,20,3 / 2,25,5")).isEqualTo("1=3 2=5");
        assertThat(Tables.steps("T,t,cases / 20,1,3 / 25,2,5")).isEqualTo("1=3 2=5");
    }
    /** Each is a header, some times, and the steps expected; or the message, if it starts with {@code !}. */
    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '¬', textBlock = """
            date => 2020-02-28 | 2020-02-29 | 2020-03-01 => 2020-02-28 2020-02-29 2020-03-01
            date => 13/02/2020 | 12/02/2020 => 2020-02-12 2020-02-13
            date => 2/12/20 | 2/13/20 => 2020-02-12 2020-02-13
            date => 28.12.2020 | 4.1.2021 => 2020-12-28 2021-01-04
            date => 01/11/2020 | 01/12/2020 | 01/01/2021 => 2020-11-01 2020-12-01 2021-01-01
            date => 01/02/2020 | 01/03/2020 | 01/04/2020 => !could have the day or the month first; settle it with --time-as day-first or month-first
            date => 13/02/2020 | 14/02/2020 | 02/15/2020 => !f.csv:4: column `date`: `02/15/2020` does not fit
            date => 2021-02-28 | 2021-02-29 => !f.csv:3: column `date`: `2021-02-29` does not fit
            date => 5 Jan 2020 | "January 6, 2020" | 07-jan-20 | 8 de janeiro de 2020 => 2020-01-05 2020-01-06 2020-01-07 2020-01-08
            date => 20200131 | 20200201 => 2020-01-31 2020-02-01
            date => 43835 | 43836 => !--time-as spreadsheet or number
            when => 2020-03-01T18:00:00 | 2020-03-02T17:00:00Z | 3/3/2020 5:00 PM => 2020-03-01 2020-03-02 2020-03-03
            when => 2020-03-01 06:00 | 2020-03-01 18:00 => 2020-03-01T06:00 2020-03-01T18:00
            month => 2020-01 | Feb 2020 | 2020M04 => 2020-01-31 2020-02-29 (2020-03-31) 2020-04-30
            time => 202011 | 202012 | 202101 => 2020-11-30 2020-12-31 2021-01-31
            time => 202001 | 202002 => !could be weeks, months or plain numbers
            week => 2020-W53 | 2021-W01 => 2021-01-03 2021-01-10
            time => 201452 | 201453 | 201501 => 2014-12-27 2015-01-03 2015-01-10
            SE => 201501 | 201502 => 2015-01-10 2015-01-17
            week => 201501 | 201502 => !--time-as iso-week or epi-week
            year,week => 2015,53 | 2016,1 => 2016-01-03 2016-01-10
            ano,mes => 2020,12 | 2021,1 => 2020-12-31 2021-01-31
            day,month,year => 31,12,2020 | 1,1,2021 => 2020-12-31 2021-01-01
            time => 1950.0 | 1950.019165 | 1950.03833 => 1950-01-01 1950-01-08 1950-01-15
            year => 2019 | 2020 => 2019-12-31 2020-12-31
            time => 2019 | 2020 => !could be years or plain numbers
            x => Semana 01 | Semana 02 => 7 14
            week => 51 | 52 | 1 | 2 => !f.csv:4: column `week`: `1` seems to start a new year
            day => 1 | 2 | 3 | 6 | 7.5 => 1 2 3 (4) (5) 6 7.5
            onset,report => 2020-01-01,2020-01-03 | 2020-01-02,2020-01-04 => !the time could be in any of `onset`, `report`; name it with --time
            """)
    void forms(String header, String times, String expected) {
        String text = header + ",cases / " + times.replace(" | ", ",1 / ") + ",1";
        if (expected.startsWith("!")) {
            assertThatThrownBy(() -> Tables.steps(text)).hasMessageContaining(expected.substring(1));
        } else {
            assertThat(Tables.steps(text).replaceAll("=1?", "")).isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "day-first,01/02/2020,2020-02-01",
        "MM/dd/yyyy,1/2/2020,2020-01-02",
        "dd/mm/YYYY,01/02/2020,2020-02-01",
        "yyyy_DDD,2020_060,2020-02-29",
        "iso-week,201501,2015-01-04",
        "epi-week,201501,2015-01-10",
        "number,202001,202001",
        "weeks,3,21",
        "decimal-year,2020.5,2020-07-02",
        "spreadsheet,43835,2020-01-05",
        "year-month,202002,2020-02-29"
    })
    void timeAsSettlesIt(String form, String time, String expected) {
        assertThat(Tables.steps(
                        "time,cases / " + time + ",1",
                        options -> options.timeAs(form).period("1")))
                .isEqualTo(expected + "=1");
    }

    @Test
    void withDatesTimeCountsFromNewYearAndStartsAPeriodEarly() {
        String text = "date,cases / 2021-02-07,1 / 2021-02-14,2";
        Series series = Tables.read(text, options -> options).series(0);
        assertThat(List.of(
                        series.prepared.start(), series.prepared.steps().get(0).time()))
                .containsExactly(30.0, 37.0);
        assertThat(Tables.steps(text, options -> options.start("2021-01-17")))
                .isEqualTo("(2021-01-24=) (2021-01-31=) 2021-02-07=1 2021-02-14=2");
        assertThat(Tables.steps(text, DataReader::timeStartsPeriod)).isEqualTo("2021-02-13=1 2021-02-20=2");
        assertThat(Tables.steps(
                        "date,cases / 2021-01-01,1 / 2021-02-01,2 / 2021-03-01,3", DataReader::timeStartsPeriod))
                .isEqualTo("2021-01-31=1 2021-02-28=2 2021-03-31=3");
        assertThatThrownBy(() -> Tables.steps(text, options -> options.start("2021-02-07")))
                .hasMessageContaining("must be before the first row");
    }

    @Test
    void aCountMayCoverTheTimeSinceItsPreviousValue() {
        String slower = "day,cases / 1,2 / 2,5 / 3,4 / 6,9 / 9,12 / 12,11";
        assertThat(Tables.read(slower, options -> options).series(0).warnings())
                .singleElement()
                .asString()
                .contains("from line 4", "every 3 periods", "--since-previous cases");
        assertThat(Tables.steps(slower, options -> options.sincePrevious("cases")))
                .isEqualTo("1=2 2=5 3=4 (4=+) (5=+) 6=9 (7=+) (8=+) 9=12 (10=+) (11=+) 12=11");
        assertThat(Tables.steps(
                        "day,cases / 1, / 2, / 3, / 4,7 / 5, / 6,8 / 7,", options -> options.sincePrevious("cases")))
                .isEqualTo("1= 2= 3=+ 4=7 5=+ 6=8 7=");
        assertThat(Tables.steps("day,cases / 3,9 / 6,8 / 7,2 / 8,3", options -> options.sincePrevious("cases")))
                .isEqualTo("(1=+) (2=+) 3=9 (4=+) (5=+) 6=8 7=2 8=3");
    }

    @Test
    void runningTotalsSpanGapsAndFallsAreMissing() {
        Series series = Tables.read(
                        "day,cases / 1,2 / 2,5 / 3, / 4,9 / 6,12 / 7,7 / 8,11 / 9,",
                        options -> options.cumulative("cases"))
                .series(0);
        assertThat(Tables.steps(series)).isEqualTo("1=2 2=3 3=+ 4=4 (5=+) 6=3 7= 8=4 9=");
        assertThat(series.warnings()).singleElement().asString().contains("falls on line 7");
        assertThat(Tables.steps("day,cases / 1,9000 / 2,9005", options -> options.cumulative("cases")))
                .isEqualTo("1= 2=5");
        assertThat(Tables.read("day,cases / 1,2 / 2,-9", options -> options)
                        .series(0)
                        .warnings())
                .singleElement()
                .asString()
                .contains("negative on line 3");
    }

    @Test
    void inputsAreLinesBetweenTheirValues() {
        assertThat(Tables.read("day,cases,mobility / 1,0, / 2,0,1 / 3,0, / 5,0,4 / 6,0,", options -> options)
                        .series(0)
                        .prepared
                        .steps())
                .extracting(step -> step.inputs()[0])
                .containsExactly(1.0, 1.0, 2.0, 3.0, 4.0, 4.0);
    }

    @Test
    void manySeries() {
        DataSet data = Tables.read(
                "day,place,cases,pop / 2,b,4,9 / 1,NA,1,8 / 1,b,3,9 / 2,NA,2,8 / 1,c,0, / 2,c,0,",
                options -> options.by("place").column("N", "pop"));
        assertThat(IntStream.range(0, 3).mapToObj(data::group))
                .containsExactly(List.of("NA"), List.of("b"), List.of("c"));
        assertThat(Tables.steps(data.series(1))).isEqualTo("1=3 2=4");
        assertThat(data.series(1).parameters()).isEqualTo(Map.of("N", 9.0));
        assertThatThrownBy(() -> data.series(2))
                .hasMessage("f.csv:6: the column of parameter `N` is empty in this series");
        assertThat(Tables.steps(Tables.read("day,a,b / 1,1,3 / 2,2,4", DataReader::eachColumn)
                        .series(1)))
                .isEqualTo("1=3 2=4");
        assertThatThrownBy(
                        () -> Tables.steps("day,place,cases / 1,a,1 / 2,b,2", options -> options.where("place", "z")))
                .hasMessageContaining("`place` holds `a`, `b`");
    }
}
