package org.episcope.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Lays out a command's {@code --help}: its own options first, then those that commands share by topic, and then an example. */
final class HelpByTopic {
    private record Topic(String heading, String options) {}

    private static final String OWN_OPTIONS = "Options";

    private static final List<Topic> TOPICS = List.of(
            new Topic("Results", "--out --report --state --draws --forecasts"),
            new Topic("Submitting to a forecast hub", "--hub --hub-target --model-id"),
            new Topic(
                    "Parameters, initial estimates and inputs",
                    "--observer --set --initial --parameters --table --inputs"),
            new Topic(
                    "Choosing columns and series",
                    "--column --by --each-column --where --select --index --label --join"),
            new Topic(
                    "Times and reporting periods",
                    "--time --time-as --time-starts-period --period --start --first --last --as-of"),
            new Topic(
                    "What the values mean",
                    "--cumulative --since-previous --line-list --sum --increments --replicates --limit --missing --missing-is-zero"),
            new Topic("The file's format", "--decimal --sheet --encoding"));

    private static final Map<String, String> EXAMPLES = Map.ofEntries(
            Map.entry("estimate", "dengue examples/rio-dengue-cases.csv --smooth --report rio.html"),
            Map.entry("fit", "examples/school.epi examples/school-flu-cases.csv --start 0 --also R0"),
            Map.entry("forecast", "trend examples/rio-dengue-cases.csv --horizon 4 --out forecast.csv"),
            Map.entry("backtest", "trend examples/rio-dengue-cases.csv --horizon 2"),
            Map.entry("tune", "rio-dengue --observer Placed --unknown c --every 1 --until 24"),
            Map.entry("analyze", "seir --unknown beta,rho"),
            Map.entry(
                    "plan", "wastewater --until 84 --every 7 --target I --candidate \"weekly: concentration every 7\""),
            Map.entry("simulate", "seir --until 70 --every 7 --seed 1 --out cases.csv"),
            Map.entry("check", "examples/ward.epi"),
            Map.entry("import", "published.xml --out published.epi"),
            Map.entry("generate", "seir --out sources --package org.example"),
            Map.entry("models", "seir > mine.epi"));

    private HelpByTopic() {}

    static void applyTo(CommandLine command) {
        String name = command.getCommandName();
        UsageMessageSpec usage =
                command.getCommandSpec().usageMessage().abbreviateSynopsis(true).width(100);
        if (EXAMPLES.containsKey(name)) usage.footer("%nExample:", "  episcope " + name + " " + EXAMPLES.get(name));
        usage.sectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, HelpByTopic::options);
    }

    private static String options(Help help) {
        // The commands that read no table have few options, which headings would only scatter.
        List<Topic> topics = help.commandSpec().userObject() instanceof TableCommand ? TOPICS : List.of();
        Map<String, List<OptionSpec>> groups = new LinkedHashMap<>();
        groups.put(OWN_OPTIONS, new ArrayList<>());
        topics.forEach(topic -> groups.put(topic.heading(), new ArrayList<>()));
        for (OptionSpec option : help.commandSpec().options()) {
            String heading = topics.stream()
                    .filter(topic -> has(topic, option))
                    .map(Topic::heading)
                    .findFirst()
                    .orElse(OWN_OPTIONS);
            if (!option.hidden()) Objects.requireNonNull(groups.get(heading)).add(option);
        }
        groups.values().removeIf(List::isEmpty);
        StringBuilder text = new StringBuilder();
        groups.forEach((heading, some) -> text.append(String.format("%n%s:%n", heading))
                .append(help.optionListExcludingGroups(
                        some, help.createDefaultLayout(), null, help.parameterLabelRenderer())));
        return text.toString();
    }

    private static boolean has(Topic topic, OptionSpec option) {
        return Set.of(topic.options().split(" ")).contains(option.longestName());
    }
}
