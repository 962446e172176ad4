package org.episcope.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandsTest {
    @TempDir
    Path folder;

    @Test
    void theRioCounts() {
        Ran ran = Ran.command("estimate rio-dengue.epi", Ran.RIO).ok();
        assertThat(ran.out())
                .startsWith(
                        "time,S,S_lower,S_upper,I,I_lower,I_upper,delta,delta_lower,delta_upper,R,R_lower,R_upper,Rt,Rt_lower,Rt_upper,"
                                + "cases,cases_predicted,cases_predicted_lower,cases_predicted_upper\n")
                .doesNotContain(",,");
        assertThat(ran.rows()).hasSize(31);
        assertThat(ran.column("Rt")[24]).isGreaterThan(1.2);
        assertThat(ran.err())
                .contains("31 rows", "inside the predicted 95% interval", "same as last period")
                .doesNotContain("does not fit");
        assertThat(Ran.command("estimate rio-dengue", Ran.RIO, "--observer Placed")
                        .ok()
                        .out())
                .startsWith("time,S,I,R,Rt,prevalence,cases\n0,0.39844904");
    }

    @Test
    void everyCatalogueModelChecksAndReadsItsOwnSimulation() {
        assertThat(Ran.command("models").ok().out().lines())
                .hasSameSizeAs(Catalogue.names())
                .hasSizeGreaterThan(10);
        for (String name : Catalogue.names()) {
            assertThat(Ran.command("models", name).ok().out()).startsWith("# ");
            assertThat(Ran.command("check", name).ok().err()).doesNotContain("warning");
            Ran simulated = Ran.command(
                            "simulate",
                            name,
                            name.equals("seasonal-sir") ? "--until 0.02 --every 0.001" : "--until 20 --seed 1")
                    .ok();
            assertThat(Ran.piped(simulated.out(), "estimate", name, "-").ok().cells("time"))
                    .isEqualTo(simulated.cells("time"));
            assertThat(Ran.command("analyze", name, "--json").ok().out())
                    .contains("\"r0\"", "\"formula\"", "\"rank\"", "\"unobservable\"");
        }
    }

    @Test
    void simulateFollowsItsOptions() {
        Ran plain = Ran.command(
                        "simulate school-flu --until 2 --every 0.5 --set beta=1/10 --set gamma=2 --initial S=0 --initial I=8")
                .ok();
        assertThat(plain.cells("time")).containsExactly("0", "0.5", "1", "1.5", "2");
        assertThat(plain.column("inBed")[4]).isCloseTo(8 * Math.exp(-4), within(1e-9));
        assertThat(Ran.command("simulate sir --until 9 --seed 5").out())
                .isEqualTo(Ran.command("simulate sir --until 9 --seed 5").out())
                .isNotEqualTo(Ran.command("simulate sir --until 9 --seed 6").out());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --set gama=1             | 2 | there is no parameter `gama`
            --set beta=9             | 2 | outside its range [0.1, 5]
            --set beta=fast          | 2 | needs a number
            --set N=500              | 2 | the starting value of `S` is 762, outside its range [0, 500]
            --initial S=1..2         | 2 | only an interval observer takes a range
            --column bed=inBed       | 2 | is not an output
            --period soon            | 2 | --period
            --time-as julian         | 2 | --time-as
            --forecast -1            | 2 | a forecast takes
            --frobnicate             | 2 | Unknown option
            --observer Nobody        | 1 | it has `Filter`, `Exact`
            --time date              | 1 | there is no column `date`
            --start 5                | 1 | must not be after the first row
            --out no/such/folder.csv | 1 | cannot write
            """)
    void badInputHasAStatusAndACause(String options, int status, String message) {
        Ran ran = Ran.command("estimate school-flu", Ran.SCHOOL, options);
        assertThat(ran.status()).isEqualTo(status);
        assertThat(ran.err()).contains(message);
        assertThat(ran.out()).isEmpty();
    }

    @Test
    void aBacktestWithNothingToScoreFails() {
        Ran ran = Ran.piped("t,cases\n1,5\n2,8\n", "backtest seir - --horizon 1");
        assertThat(ran.status()).isEqualTo(1);
        assertThat(ran.err()).contains("no forecast of an output could be scored");
    }

    @Test
    void generateWritesAllOrNothing() throws IOException {
        Path bad = Files.writeString(folder.resolve("bad.epi"), "model Bad\nstate x = y\nx' = 0\n");
        assertThat(Ran.command("generate sir", bad, "--package a.b --out", folder)
                        .err())
                .contains("bad.epi:2:11: error[unknown-name]");
        assertThat(folder.resolve("a")).doesNotExist();
        Ran.command("generate sir --package a.b --out", folder).ok();
        assertThat(folder.resolve("a/b/SirFilter.java")).content().contains("package a.b;");
    }

    @Test
    void outIsWholeOrUntouchedAndNeverAnInput() throws IOException {
        Path data = Files.copy(Ran.SCHOOL, folder.resolve("data.csv"));
        assertThat(Ran.command(
                                "estimate school-flu",
                                data,
                                "--out",
                                Files.createSymbolicLink(folder.resolve("link.csv"), data))
                        .status())
                .isEqualTo(2);
        assertThat(data).hasSameBinaryContentAs(Ran.SCHOOL);
        Path out = Files.writeString(folder.resolve("out.csv"), "precious");
        Path blowing = Files.writeString(
                folder.resolve("blow.epi"),
                "model Blow\nstate x = 0.2 sd 0\nx' = x^2\noutput inBed = x ~ normal(1e9)\nobserver F: ekf { environmental = 0 }");
        assertThat(Ran.command("estimate", blowing, data, "--start 0.5 --out", out)
                        .err())
                .contains("stopped at time 6", "diverged");
        assertThat(out).hasContent("precious");
        Ran.command("estimate school-flu", data, "--out", out).ok();
        assertThat(out).hasContent(Ran.command("estimate school-flu", data).out());
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("data.csv", "link.csv", "out.csv", "blow.epi");
    }

    @Test
    void aContradictionKeepsTheRowsSoFar() {
        String data = Ran.command("simulate sir-si --until 100").out() + "101,,,,0.9\n102,,,,0.0001\n";
        Ran ran = Ran.piped(data, "estimate sir-si - --initial Sh=0.1..0.3");
        assertThat(ran.status()).isEqualTo(1);
        assertThat(ran.rows()).hasSize(101);
        assertThat(ran.err()).contains("stopped at time 101", "`incidence`", "Likely causes");
    }

    @Test
    void anObserverOfPointsSaysWhenItCoastsOrIsLost() {
        assertThat(Ran.piped("day,prevalence\n1,0\n2,0\n3,0\n", "estimate seir-prevalence -")
                        .ok()
                        .err())
                .contains("nobody is infected");
        String data = Ran.command("simulate rio-dengue --until 30 --every 0.1 --set delta=4.9 --initial S=0.34")
                .out();
        assertThat(Ran.piped(data, "estimate rio-dengue - --observer HighGain --set delta=4.9 --initial S=0.34")
                        .ok()
                        .err())
                .doesNotContain("does not follow", "end of its range");
        assertThat(Ran.piped(data, "estimate rio-dengue - --observer HighGain --set delta=4.9 --initial S=0.9")
                        .ok()
                        .err())
                .contains("does not follow `cases`");
    }

    /** With too low a transmission rate, the data need more susceptibles than there are people. */
    @Test
    void anObserverOfPointsSaysWhenItIsHeldAtAnEndOfARange() {
        String data = Ran.command("simulate seir-prevalence --until 20 --every 0.1")
                .ok()
                .out();
        assertThat(Ran.piped(data, "estimate seir-prevalence -").ok().err()).doesNotContain("end of its range");
        assertThat(Ran.piped(data, "estimate seir-prevalence - --set beta=0.01")
                        .ok()
                        .err())
                .contains("the estimate of `S` is held at an end of its range");
        assertThat(Ran.command("estimate rio-dengue", Ran.RIO, "--observer Placed")
                        .ok()
                        .err())
                .doesNotContain("end of its range");
    }

    /** The counts come from twice the population, which only a loose initial estimate lets the filter find. */
    @Test
    void aFilterSaysWhenItHasAddedPeople() throws IOException {
        String model = """
            model Closed
            state S = 1000 %s
            state I = 10
            state R = 0
            flow infection: S -> I at 0.0004 * S * I
            flow I -> R at 0.2 * I
            output cases = count(infection)
            """;
        Path loose = Files.writeString(folder.resolve("loose.epi"), model.formatted(""));
        Path firm = Files.writeString(folder.resolve("firm.epi"), model.formatted("sd 1"));
        String data = Ran.command("simulate", loose, "--until 40 --every 1 --initial S=2000")
                .ok()
                .out();
        assertThat(Ran.piped(data, "estimate", loose, "-").ok().err())
                .containsPattern("grow to (19|20)\\d0 in all, but began with 1010");
        String own = Ran.command("simulate", firm, "--until 40 --every 1").ok().out();
        assertThat(Ran.piped(own, "estimate", firm, "-").ok().err()).doesNotContain("warning");
    }

    @Test
    void anAbsentRowIsAnEmptyCellAndWeeksAgreeWithDays() {
        List<String> weekly = Ran.command("simulate seir --until 140 --every 7 --set beta=0.4")
                .out()
                .lines()
                .map(line -> line.replaceFirst(",.*,", ","))
                .toList();
        Ran blank = Ran.piped(String.join("\n", weekly).replaceAll("(?m)^(49|56),.*", "$1,"), "estimate seir -")
                .ok();
        Ran absent = Ran.piped(String.join("\n", weekly).replaceAll("(?m)^(49|56),.*\n", ""), "estimate seir -")
                .ok();
        assertThat(absent.rows()).hasSize(18).isSubsetOf(blank.rows());
        Ran daily = Ran.piped(
                        Ran.command("simulate seir --until 140 --set beta=0.4").out(), "estimate seir -")
                .ok();
        assertThat(blank.column("I")[13]).isCloseTo(daily.column("I")[97], withinPercentage(5));
    }

    @Test
    void oneSeriesFailingDoesNotStopTheRestAndNamesStayText() {
        Ran ran = Ran.piped(
                "day,place,cases\n1,=1+1,3\n2,=1+1,4\n1,bad,many\n2,bad,1\n1,\"x, y\",5\n2,\"x, y\",6\n",
                "estimate sir - --by place");
        assertThat(ran.status()).isEqualTo(1);
        assertThat(ran.cells("place")).containsExactly("'=1+1", "'=1+1", "\"x, y\"", "\"x, y\"");
        assertThat(ran.err()).contains("`bad`: standard input:4: column `cases`: `many`", "1 of 3 series failed");
    }

    @Test
    void localeAndTimeZoneChangeNothing() {
        String data = "Date;CASES\n28 Mar 2020 23:30;1,5\n29 Mar 2020 23:30;3\n30 APRIL 2020 00:10;4\n";
        Ran usual = Ran.piped(data, "estimate sir - --period day").ok();
        Locale locale = Locale.getDefault();
        TimeZone zone = TimeZone.getDefault();
        try {
            Locale.setDefault(Locale.forLanguageTag("tr-TR-u-nu-arab"));
            TimeZone.setDefault(TimeZone.getTimeZone("Pacific/Kiritimati"));
            assertThat(Ran.piped(data, "estimate sir - --period day")).isEqualTo(usual);
        } finally {
            Locale.setDefault(locale);
            TimeZone.setDefault(zone);
        }
    }

    private Process start(String log) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(Ran.arguments(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                Path.of("-Xlog:class+load:file=" + log),
                "-cp",
                Path.of(System.getProperty("java.class.path")),
                Main.class.getName(),
                "estimate school-flu",
                Ran.SCHOOL,
                "--out",
                log + ".csv"));
        builder.environment().put("EPISCOPE_CACHE", folder.resolve("cache").toString());
        return builder.directory(folder.toFile())
                .redirectError(folder.resolve(log + ".err").toFile())
                .start();
    }

    @Test
    void theCacheSparesSymjaAndJavacAndSurvivesRacesAndDamage() throws Exception {
        for (Process racer : List.of(start("a"), start("b")))
            assertThat(racer.waitFor()).isZero();
        assertThat(folder.resolve("a.err")).content().hasLineCount(3);
        assertThat(start("cached").waitFor()).isZero();
        assertThat(folder.resolve("a")).content().contains("org.matheclipse", "com.sun.tools.javac");
        assertThat(folder.resolve("cached")).content().doesNotContain("org.matheclipse", "com.sun.tools.javac");
        File[] entries = folder.resolve("cache").toFile().listFiles();
        assertThat(entries).hasSize(1);
        Files.write(entries[0].toPath(), Arrays.copyOf(Files.readAllBytes(entries[0].toPath()), 500));
        assertThat(start("mended").waitFor()).isZero();
        for (String run : List.of("b", "cached", "mended"))
            assertThat(folder.resolve(run + ".csv")).hasSameTextualContentAs(folder.resolve("a.csv"));
    }

    @Test
    void theLikelihoodOfManySeriesIsTheirSum() {
        double[] found = Stream.of("--where place=a", "--where place=b", "--by place")
                .map(option -> Ran.piped("day,place,cases\n1,a,6\n2,a,9\n1,b,3\n2,b,8\n", "estimate seir -", option))
                .flatMap(ran -> ran.ok().err().lines().filter(line -> line.contains("log-likelihood")))
                .mapToDouble(line -> Double.parseDouble(line.replace("log-likelihood ", "")))
                .toArray();
        assertThat(found).hasSize(3);
        assertThat(found[2]).isCloseTo(found[0] + found[1], within(1e-7));
    }

    @Test
    void aFilterThatCannotFitIsRefusedBeforeItIsCompiled() throws IOException, InterruptedException {
        Files.writeString(folder.resolve("big.epi"), """
                model Big
                index p = 1..3900
                state I[p] = 1
                flow ending[i]: I[i] -> at 0.2 * I[i] for i in p
                output cases = count(ending[1])
                """);
        Ran ran = Ran.of(Ran.shell(folder, "export JAVA_TOOL_OPTIONS=-Xmx512m; episcope estimate big.epi -"));
        assertThat(ran.err()).contains("a filter of 3900 states needs more memory", "JAVA_OPTS=-Xmx");
        assertThat(ran.status()).isEqualTo(1);
    }

    @Test
    void aParticleFilterGivesTheSameBytesOnAnyNumberOfCores() throws IOException, InterruptedException {
        Files.writeString(folder.resolve("small.epi"), """
                model Small
                state S = 997 sd 0
                state I = 3 sd 0
                flow infection: S -> I at 0.5 * S * I / 1000
                flow I -> at 0.25 * I
                output cases = 0.5 * count(infection) ~ poisson
                observer Particles: particle {
                  particles = 3000
                }
                """);
        Files.writeString(folder.resolve("outbreak.csv"), "t,cases\n7,12\n14,55\n21,140\n28,120\n");
        Ran whole = Ran.command("estimate", folder.resolve("small.epi"), folder.resolve("outbreak.csv"))
                .ok();
        for (int cores : new int[] {1, 5}) {
            String script =
                    "JAVA_TOOL_OPTIONS=-XX:ActiveProcessorCount=" + cores + " episcope estimate small.epi outbreak.csv";
            assertThat(Ran.of(Ran.shell(folder, script)).out()).isEqualTo(whole.out());
        }
    }
}
