package org.episcope.estimation.report;

import java.util.List;
import org.episcope.estimation.Precision;
import org.episcope.estimation.text.Decimals;

/** Writes a page with one bar chart for each target of a plan. It has no script. */
public final class PlanPage {
    private static final String STYLE = """
 body { font: 16px/1.5 system-ui, sans-serif; max-width: 50rem; margin: 2rem auto; padding: 0 1rem; color: #1c2430; }
 table { width: 100%; border-collapse: collapse; }
 th { font-weight: normal; text-align: right; width: 30%; padding: .2rem .8rem .2rem 0; overflow-wrap: anywhere; }
 td { white-space: nowrap; }
 .bar { display: inline-block; height: 1.1rem; margin-right: .5rem; vertical-align: middle; background: #2a6fbb; print-color-adjust: exact; }
 tr:first-child .bar { background: #9aa4b1; }
 """;

    /** The width of the longest bar, as a percentage of its cell. The rest is left for the bar's label. */
    private static final int LONGEST = 82;

    private PlanPage() {}

    public static String of(String title, List<Precision> results) {
        StringBuilder page = new StringBuilder(
                "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>"
                        + escape(title) + "</title>\n<style>\n" + STYLE + "</style>\n<h1>" + escape(title) + "</h1>\n"
                        + "<p>Each bar is the relative error that the target is expected to have, if the model is right. A shorter bar is better. The grey one is for the usual reports alone.</p>\n");
        for (String target : results.stream().map(Precision::target).distinct().toList()) {
            List<Precision> own = results.stream()
                    .filter(result -> result.target().equals(target))
                    .toList();
            double largest = own.stream()
                    .mapToDouble(Precision::relativeError)
                    .filter(Double::isFinite)
                    .max()
                    .orElse(1);
            page.append("<h2>" + escape(target) + "</h2>\n<table>\n");
            for (Precision result : own) {
                double error = result.relativeError();
                page.append("<tr><th scope=\"row\">" + escape(result.candidate())
                        + "</th><td><span class=\"bar\" style=\"width: "
                        + Math.round(LONGEST * Math.min(1, error / largest)) + "%\"></span>"
                        + (Double.isFinite(error) ? Decimals.text(Decimals.round(100 * error, 3)) + "%" : "no bound")
                        + "</td></tr>\n");
            }
            page.append("</table>\n");
        }
        return page.append("</html>\n").toString();
    }

    private static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }
}
