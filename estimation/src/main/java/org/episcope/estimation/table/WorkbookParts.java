package org.episcope.estimation.table;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.CellAddress;
import org.dhatim.fastexcel.reader.CellRangeAddress;

/**
 * Reads from a workbook's XML what fastexcel 0.20 does not give or cannot take: merged cells, whether a formula has a
 * stored value, dates stored as ISO text, and whether there are styles at all.
 */
final class WorkbookParts {
    private static final Pattern ISO_DATE_CELL = Pattern.compile("(<(?:\\w+:)?c\\s[^>]*?\\bt=[\"'])d([\"'])");

    private final Source source;
    private final Map<String, Extras> bySheetId = new HashMap<>();
    private final Set<String> withIsoDates = new HashSet<>();
    private boolean hasStyles;

    /**
     * What a sheet's XML says in addition to the cell values.
     *
     * @param merged the merged ranges that span several rows, sorted by their first row
     * @param uncomputed the formulas that have no stored value
     * @param isAllZero whether there are several formulas and all store 0, as when the program that wrote the file did
     *     not evaluate them
     */
    record Extras(List<CellRangeAddress> merged, Set<CellAddress> uncomputed, boolean isAllZero) {}

    WorkbookParts(Source source) throws IOException, XMLStreamException {
        this.source = source;
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        try (ZipFile zip = Archives.zip(source)) {
            Map<String, ZipArchiveEntry> entries = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
            Collections.list(zip.getEntries()).forEach(entry -> entries.put(entry.getName(), entry));
            Map<String, Extras> byPart = new HashMap<>();
            for (ZipArchiveEntry list : entries.values()) {
                if (!list.getName().matches("(?i)(?:[^/]*/)?_rels/[^/]+\\.xml\\.rels")) continue;
                String folder = list.getName()
                        .substring(0, list.getName().toLowerCase(Locale.ROOT).indexOf("_rels"));
                try (InputStream in = zip.getInputStream(list)) {
                    for (XMLStreamReader xml = factory.createXMLStreamReader(in); xml.hasNext(); ) {
                        if (xml.next() != XMLStreamReader.START_ELEMENT) continue;
                        String target = attribute(xml, "Target");
                        ZipArchiveEntry part =
                                entries.get(target.startsWith("/") ? target.substring(1) : folder + target);
                        hasStyles |= part != null && attribute(xml, "Type").endsWith("/styles");
                        if (part == null || !attribute(xml, "Type").endsWith("/worksheet")) continue;
                        if (!byPart.containsKey(part.getName())) {
                            try (InputStream sheet = zip.getInputStream(part)) {
                                byPart.put(part.getName(), scan(factory.createXMLStreamReader(sheet), part.getName()));
                            }
                        }
                        bySheetId.put(attribute(xml, "Id"), Objects.requireNonNull(byPart.get(part.getName())));
                    }
                }
            }
        }
    }

    private static String attribute(XMLStreamReader xml, String name) {
        return Objects.requireNonNullElse(xml.getAttributeValue(null, name), "");
    }

    private Extras scan(XMLStreamReader xml, String part) throws XMLStreamException {
        List<CellRangeAddress> merged = new ArrayList<>();
        Set<CellAddress> uncomputed = new HashSet<>();
        int formulas = 0;
        int zeros = 0;
        int row = -1;
        CellAddress cell = new CellAddress(0, 0);
        int column = 0;
        boolean isText = false;
        boolean isFormula = false;
        while (xml.hasNext()) {
            if (xml.next() != XMLStreamReader.START_ELEMENT) continue;
            switch (xml.getLocalName()) {
                case "row" -> {
                    row++;
                    column = 0;
                }
                case "c" -> {
                    String place = attribute(xml, "r");
                    cell = place.isEmpty() ? new CellAddress(row, column) : new CellAddress(place);
                    column = cell.getColumn() + 1;
                    isText = attribute(xml, "t").equals("str");
                    isFormula = false;
                    if (attribute(xml, "t").equals("d")) withIsoDates.add(part);
                }
                case "f" -> {
                    isFormula = true;
                    formulas++;
                    uncomputed.add(cell);
                }
                case "v", "is" -> {
                    if (!isFormula) continue;
                    String value = xml.getLocalName().equals("v") ? xml.getElementText() : "text";
                    if (isText || !value.isEmpty()) uncomputed.remove(cell);
                    if (value.equals("0")) zeros++;
                }
                case "mergeCell" -> merged.add(CellRangeAddress.valueOf(attribute(xml, "ref")));
                // Later parts of a sheet have elements named f too, which belong to no cell.
                case "extLst" -> cell = new CellAddress(-1, -1);
                default -> {}
            }
        }
        merged.removeIf(range -> range.getFirstRow() == range.getLastRow());
        merged.sort(Comparator.comparingInt(CellRangeAddress::getFirstRow));
        return new Extras(merged, uncomputed, formulas > 2 && zeros == formulas);
    }

    boolean hasStyles() {
        return hasStyles;
    }

    /** Returns the extras of a worksheet by its id; nothing for a sheet of another kind, such as a chart. */
    Optional<Extras> extras(String sheetId) {
        return Optional.ofNullable(bySheetId.get(sheetId));
    }

    /** Returns the workbook with its ISO date cells retyped as text, so that fastexcel can read them. */
    Source readable() throws IOException {
        if (withIsoDates.isEmpty()) return source;
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipFile zip = Archives.zip(source);
                ZipOutputStream out = new ZipOutputStream(bytes)) {
            out.setLevel(1);
            for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
                out.putNextEntry(new ZipEntry(entry.getName()));
                try (InputStream in = zip.getInputStream(entry)) {
                    if (withIsoDates.contains(entry.getName())) {
                        String xml = new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
                        out.write(
                                ISO_DATE_CELL.matcher(xml).replaceAll("$1str$2").getBytes(StandardCharsets.ISO_8859_1));
                    } else {
                        in.transferTo(out);
                    }
                }
            }
        }
        return source.holding(source.name(), bytes.toByteArray());
    }
}
