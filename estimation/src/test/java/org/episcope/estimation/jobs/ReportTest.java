package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Opens reports in headless Chromium. Without it the tests are skipped, unless {@code -Depiscope.browser} demands it. */
class ReportTest {
    @TempDir
    Path folder;

    /** Loads a report in a frame of some width, runs a script in it, and returns the lines that the script says. */
    private List<String> open(Path report, int width, String script) throws Exception {
        Optional<Path> chromium = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .flatMap(path -> Stream.of("chromium", "chromium-browser", "google-chrome")
                        .map(Path.of(path)::resolve))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(chromium.isPresent() || System.getProperty("episcope.browser") != null, "Chromium is not installed");
        String probe =
                "<script>const all = query => [...document.querySelectorAll(query)], say = text => console.log('SAID ' + text + ' END');"
                        + script + "</script></body>";
        Files.writeString(
                folder.resolve("probed.html"), Files.readString(report).replace("</body>", probe));
        Path frame = Files.writeString(
                folder.resolve("frame.html"),
                "<iframe src='probed.html' style='border:0' height='900' width='" + width + "'></iframe>");
        List<String> command = new ArrayList<>(List.of(
                chromium.orElseThrow().toString(),
                "--headless",
                "--disable-gpu",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--enable-logging=stderr",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                frame.toUri().toString()));
        if (System.getProperty("user.name").equals("root")) command.add(1, "--no-sandbox");
        Path log = folder.resolve("log");
        Process browser = new ProcessBuilder(command)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(log.toFile())
                .start();
        try {
            assertThat(browser.waitFor(120, TimeUnit.SECONDS)).isTrue();
        } finally {
            browser.destroyForcibly();
        }
        List<String> console = Files.readAllLines(log).stream()
                .filter(line -> line.contains("CONSOLE"))
                .toList();
        assertThat(console).allMatch(line -> line.contains("SAID "));
        return console.stream()
                .map(line -> line.substring(line.indexOf("SAID ") + 5, line.lastIndexOf(" END")))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {360, 1200})
    void showsEveryPartAndFitsTheScreen(int width) throws Exception {
        Path report = folder.resolve("rio.html");
        Ran.command("estimate rio-dengue", Ran.RIO, "--forecast 3 --report", report)
                .ok();
        assertThat(open(report, width, """
                say(all('figcaption').map(caption => caption.firstChild.textContent + ':' + caption.children[1].textContent));
                say([all('#diagram rect').length, all('#diagram .arrow').length, all('figure > div > svg .band.ahead').length, all('dt').length]);
                say(document.documentElement.scrollWidth <= innerWidth && !all('path').some(path => /NaN|Inf/.test(path.getAttribute('d'))));
                say(/rest on the model and on the assumed parameters[^]*31 of 31 values/.test(document.body.innerText));
                const plot = all('#outputs figure > div > svg')[0];
                plot.dispatchEvent(new PointerEvent('pointermove', {clientX: plot.getBoundingClientRect().left}));
                say(all('#outputs .readout')[0].textContent.slice(0, 22));
                say(performance.getEntriesByType('resource').length);
                """))
                .containsExactly(
                        "Rt:,cases:log scale,cases:log scale,S:,I:log scale,delta:,R:",
                        "2,4,9,6",
                        "true",
                        "true",
                        "month 0: reported 129,",
                        "0");
    }

    @ParameterizedTest
    @ValueSource(ints = {360, 1200})
    void printsAlikeFromAnyScreenAndSaysWhatItLeavesOut(int width) throws Exception {
        Path model = Files.writeString(folder.resolve("chain.epi"), """
                model Chain
                index k = 1..25
                state X[k] = 100 sd 10
                flow X[i] -> at 0.1 * X[i] for i in k
                output y = sum(X[i] for i in k) ~ normal(5)
                """);
        Path report = folder.resolve("chain.html");
        Ran.piped("time,y\n1,2260\n2,2050\n", "estimate", model, "- --report", report)
                .ok();
        assertThat(open(report, width, """
                const widths = () => String([...new Set(all('figure > div > svg').map(plot => plot.viewBox.baseVal.width))]);
                const onScreen = widths();
                dispatchEvent(new Event('beforeprint'));
                say(widths());
                dispatchEvent(new Event('afterprint'));
                say(widths() === onScreen);
                const notice = () => document.body.innerText.match(/Only .* shown/);
                say([all('figure').length, notice()]);
                more.click();
                say([all('figure').length, notice()]);
                """))
                .containsExactly("700,350", "true", "20,Only 19 of the 26 plots are shown", "27,");
    }

    @Test
    void hundredsOfSeriesWithHostileNamesAndDates() throws Exception {
        String hostile = "</script><img src=x onerror=console.log(1)><!-- data -->$1";
        Path report = folder.resolve("many.html");
        String data = IntStream.range(0, 300 * 30)
                .mapToObj(k -> (k / 30 == 7 ? hostile : "place " + k / 30) + ","
                        + LocalDate.of(2020, 10, 4).plusWeeks(k % 30) + "," + (k == 40 ? "bad" : 90 + k % 30))
                .collect(Collectors.joining("\n", "place,date,cases\n", ""));
        assertThat(Ran.piped(data, "estimate sir - --by place --report", report).status())
                .isEqualTo(1);
        assertThat(open(report, 1200, """
                say([all('#list tr').length, all('figure').length, all('img').length, all('#overview')[0].textContent.slice(0, 20)]);
                say(all('#name')[0].textContent);
                say(all('#outputs text').some(label => label.textContent === 'Jan 2021'));
                search.value = 'place 29';
                search.dispatchEvent(new Event('input'));
                const shown = all('#list tr').filter(row => !row.hidden);
                shown[1].querySelector('button').click();
                say([shown.length, all('#name')[0].textContent]);
            all('#columns button')[0].click();
            say(all('#list td')[0].textContent === all('#list tr').map(row => row.cells[0].textContent).sort()[0]);
            """))
                .containsExactly("300,6,0,300 series: 1 failed", hostile, "true", "11,place 290", "true");
    }

    @Test
    void opensWithTheAnswerAndShowsScenariosInputsPriorsAndRates() throws Exception {
        Path model = Files.writeString(folder.resolve("m.epi"), """
    model Town
    parameter beta = 0.4 ~ lognormal(0.3) # contacts <b>a day</b>
    input open = 1
    let gamma = 1 / 5
    state S = 1e6 sd 0
    state I = 50 # the ill
    flow infection: S -> I at open * beta * S * I / 1e6
    flow I -> at gamma * I
    output cases = count(infection) ~ negbin(50)
    derived Rt = open * beta / gamma * S / 1e6
    """);
        Path report = folder.resolve("m.html");
        String data = "t,cases,open\n7,290,1\n14,1200,1\n21,4900,1\n";
        Ran.piped(data, "forecast", model, "- --horizon 3 --scenario shut:open*=0.3 --report", report)
                .ok();
        assertThat(open(report, 1200, """
    say(all('.card .figure').slice(1).map(figure => figure.textContent));
    say([all('#answer tbody tr').length, all('#rt .mark').length, all('#inputs figure').length, all('#estimated .prior').length, all('b').length]);
    say(all('#scenarios .label').map(label => label.textContent.replace(/[^ -~]/, 'x')));
    say([all('#estimates .label')[1].textContent, all('#assumptions code')[1].textContent]);
    """))
                .containsExactly(
                        "over 99%,rising,higher",
                        "5,1,1,1,0", "nothing changed,open x 0.3", "the ill,let gamma = 1 / 5");
    }

    @Test
    void aReportOfRtOpensWithGrowthAndMarksThePartialDays() throws Exception {
        Path report = folder.resolve("rt.html");
        LocalDate first = LocalDate.of(2024, 3, 4);
        String script = """
                say(all('.card').map(card => card.children[0].textContent.replace(/ at .*/, '') + '=' + card.children[1].textContent).join('|'));
                say([all('#rt figure').length, all('#rt rect.partial').length, /partial data/.test(all('#answer')[0].innerText)]);
                """;
        Ran.piped(
                        RtTest.table(first, 60, 1, day -> 100 * Math.exp(0.05 * day)),
                        "estimate rt - --set k=500 --set drift=0.005 --report",
                        report)
                .ok();
        List<String> growing = open(report, 1200, script);
        assertThat(growing.get(0))
                .startsWith("Rt=1.33")
                .contains("Growth a day=+5.0%", "Doubling time=14 days", "Infections a day=");
        assertThat(growing.get(1)).isEqualTo("3,3,true");
        Ran.piped(RtTest.table(first, 40, 1, day -> day % 9 == 0 ? 1 : 0), "estimate rt - --report", report)
                .ok();
        assertThat(open(report, 1200, script).get(0))
                .contains("Trend=too few cases")
                .doesNotContain("Chance", "Doubling", "Halving");
    }
}
