package org.episcope.estimation;

import org.episcope.estimation.report.HtmlPage;
import org.episcope.estimation.report.ReportData;
import org.episcope.runtime.Description;

/** One HTML page with the plots and checks of some runs of one observer. It needs no network and no other file. */
public final class Report {
    private final ReportData data;

    /** Starts an empty report; {@code source} says what the data are. */
    public Report(Description description, String source) {
        data = new ReportData(description, source);
    }

    /** Adds a run. The name is empty where there is only one. */
    public void add(String name, Estimates estimates) {
        data.add(name, estimates.result);
    }

    /** Adds a series that could not be run. */
    public void addFailure(String name, String reason) {
        data.addFailure(name, reason);
    }

    /** Returns the page. */
    public String html() {
        return HtmlPage.of(data);
    }
}
