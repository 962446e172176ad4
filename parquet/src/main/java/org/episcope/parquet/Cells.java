package org.episcope.parquet;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.regex.Pattern;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.jspecify.annotations.Nullable;

/** Formats Parquet values as CSV cells. */
final class Cells {
    private static final Pattern LIKE_THOUSANDS = Pattern.compile("-?\\d{1,3}\\.\\d{3}");

    /** The Julian day number of 1 January 1970. Parquet's legacy 96-bit timestamps store their date as a Julian day. */
    private static final int JULIAN_EPOCH = 2_440_588;

    private Cells() {}

    static String quoted(String text) {
        return '"' + text.replace("\"", "\"\"") + '"';
    }

    /** Returns a reader's present value, which must not be null. */
    static String text(ColumnReader reader) {
        PrimitiveType type = reader.getDescriptor().getPrimitiveType();
        LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
        return switch (type.getPrimitiveTypeName()) {
            case BOOLEAN -> reader.getBoolean() ? "1" : "0";
            case INT32 -> whole(reader.getInteger(), meaning);
            case INT64 -> whole(reader.getLong(), meaning);
            case FLOAT -> real(Double.parseDouble(Float.toString(reader.getFloat())));
            case DOUBLE -> real(reader.getDouble());
            case INT96 -> {
                ByteBuffer parts = reader.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
                long seconds = parts.getLong() / 1_000_000_000;
                yield moment(seconds + 86_400L * (parts.getInt() - JULIAN_EPOCH));
            }
            case BINARY, FIXED_LEN_BYTE_ARRAY ->
                meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal
                        ? real(new BigDecimal(new BigInteger(reader.getBinary().getBytes()), decimal.getScale())
                                .doubleValue())
                        : quoted(reader.getBinary().toStringUsingUTF8().replaceAll("\\p{Cntrl}", " "));
        };
    }

    private static String whole(long value, @Nullable LogicalTypeAnnotation meaning) {
        if (meaning instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation)
            return LocalDate.ofEpochDay(value).toString();
        if (meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal)
            return real(BigDecimal.valueOf(value, decimal.getScale()).doubleValue());
        if (!(meaning instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp))
            return Long.toString(value);
        return moment(Math.floorDiv(
                value,
                switch (stamp.getUnit()) {
                    case MILLIS -> 1_000L;
                    case MICROS -> 1_000_000L;
                    case NANOS -> 1_000_000_000L;
                }));
    }

    private static String moment(long seconds) {
        LocalDateTime moment = LocalDateTime.ofEpochSecond(seconds, 0, ZoneOffset.UTC);
        return moment.toLocalTime().equals(LocalTime.MIDNIGHT)
                ? moment.toLocalDate().toString()
                : moment.toString();
    }

    /**
     * Formats a number. One such as 1.234 is written as 1.2340, so that its point cannot be mistaken for a thousands
     * separator.
     */
    private static String real(double value) {
        if (Double.isNaN(value)) return "";
        String plain = value == Math.rint(value) && Math.abs(value) < 1e15
                ? Long.toString((long) value)
                : Double.toString(value);
        return LIKE_THOUSANDS.matcher(plain).matches() ? plain + "0" : plain;
    }
}
