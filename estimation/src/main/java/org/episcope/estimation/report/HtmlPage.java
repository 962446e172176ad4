package org.episcope.estimation.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Fills the slots of {@code report.html} with the data, the style sheet and the scripts. */
public final class HtmlPage {
    private HtmlPage() {}

    /** Returns a page that needs no other file. */
    public static String of(ReportData report) {
        String data = report.json();
        return Pattern.compile("<!-- (\\S+) -->")
                .matcher(resource("report.html"))
                .replaceAll(slot -> Matcher.quoteReplacement(
                        switch (slot.group(1)) {
                            case "data" -> "<script id=\"data\" type=\"application/json\">" + data + "</script>";
                            case "report.css" -> "<style>\n" + resource(slot.group(1)) + "</style>";
                            default -> "<script>\n" + resource(slot.group(1)) + "</script>";
                        }));
    }

    private static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(HtmlPage.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
