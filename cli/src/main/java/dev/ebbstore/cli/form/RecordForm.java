package dev.ebbstore.cli.form;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.KeyRange;
import dev.ebbstore.cli.form.TableColumn.Need;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Records, known from their codec's name alone. Each component of each stored shape and case has a column. As one text,
 * a record is those cells with bars between them, a backslash before each bar and backslash, and {@code \N} for null.
 */
final class RecordForm implements Form<Map<String, @Nullable Object>> {
    /** The member in which {@code Codecs.untyped} names the case of a sealed type. */
    private static final String CASE = "#case";

    private static final String NO_CASE = "";
    private static final String NULL = "\\N";
    private static final CellType LABEL = new CellType("enum", false, true);

    private final Codec<Map<String, @Nullable Object>> codec;
    private final boolean isEvolving;
    private final Map<String, TableColumn> columns = new LinkedHashMap<>();

    /** By case, and then by component. Shapes agree on a component's type, but two cases need not. */
    private final Map<String, Map<String, CellType>> types = new LinkedHashMap<>();

    RecordForm(String codecName) {
        try {
            codec = Codecs.untyped(codecName);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    "the codec " + TextForm.quote(codecName) + " has no form but --hex. " + e.getMessage(), e);
        }
        CodecName name = CodecName.of(codecName);
        isEvolving = name.is("evolving");
        List<String> shapes = isEvolving ? name.items() : List.of(codecName);
        for (int i = shapes.size() - 1; i >= 0; i--) {
            CodecName shape = CodecName.of(shapes.get(i));
            if (shape.is("sealed")) {
                columns.put(CASE, new TableColumn(CASE, Need.REQUIRED, true));
                shape.members().forEach((label, record) -> add(label, record, Need.OPTIONAL));
            } else {
                add(NO_CASE, shape, i == shapes.size() - 1 ? Need.EXPECTED : Need.OPTIONAL);
            }
        }
        if (shapes.size() > 1) {
            columns.put(TableColumn.SHAPE, new TableColumn(TableColumn.SHAPE, Need.OPTIONAL, true));
        }
    }

    @Override
    public Codec<Map<String, @Nullable Object>> codec() {
        return codec;
    }

    @Override
    public List<TableColumn> columns() {
        return columns.isEmpty() ? List.of(TableColumn.whole(true)) : List.copyOf(columns.values());
    }

    @Override
    public List<@Nullable String> cells(Map<String, @Nullable Object> record) {
        if (columns.isEmpty()) {
            return List.of("");
        }
        List<@Nullable String> cells = new ArrayList<>();
        columns.keySet().forEach(name -> cells.add(type(record.get(CASE), name).print(record.get(name))));
        return cells;
    }

    @Override
    public Map<String, @Nullable Object> parse(Map<String, @Nullable String> cells) {
        if (cells.containsKey(TableColumn.WHOLE)) {
            return Form.super.parse(cells);
        }
        Object label = LABEL.parse(cells.get(CASE));
        Map<String, @Nullable Object> record = new LinkedHashMap<>();
        cells.forEach((name, cell) -> {
            try {
                record.put(name, type(label, name).parse(cell));
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
            }
        });
        return record;
    }

    @Override
    public Map<String, @Nullable Object> parse(String text) {
        Map<String, @Nullable String> cells = split(text);
        if (cells.size() < columns.size()) {
            throw misfit(text);
        }
        return parse(cells);
    }

    @Override
    public String print(Map<String, @Nullable Object> record) {
        return cells(record).stream()
                .map(cell -> cell == null ? NULL : PairForm.escape(cell))
                .collect(Collectors.joining("|"));
    }

    @Override
    public String show(Map<String, @Nullable Object> record) {
        return readable(record);
    }

    @Override
    public Optional<String> rounding(String validText) {
        return rounding(split(validText));
    }

    @Override
    public Optional<String> rounding(Map<String, @Nullable String> validCells) {
        if (validCells.containsKey(TableColumn.WHOLE)) {
            return Form.super.rounding(validCells);
        }
        Object label = LABEL.parse(validCells.get(CASE));
        return validCells.entrySet().stream()
                .flatMap(cell -> type(label, cell.getKey()).rounding(cell.getValue()).stream())
                .findFirst();
    }

    @Override
    public List<Object> leading(String text) {
        List<Object> leading = new ArrayList<>();
        for (Object component : parse(split(text)).values()) {
            if (component == null) {
                // A range takes no null, so an empty optional can only be given in a whole key.
                return List.of();
            }
            leading.add(component);
        }
        return leading;
    }

    @Override
    public KeyRange<Map<String, @Nullable Object>> startingWith(String text) {
        return at(text);
    }

    private void add(String label, CodecName record, Need ifNullable) {
        record.members().forEach((name, declared) -> {
            CellType type = CellType.of(declared, isEvolving);
            types.computeIfAbsent(label, first -> new LinkedHashMap<>()).putIfAbsent(name, type);
            columns.merge(
                    name,
                    new TableColumn(name, type.isNullable() ? ifNullable : Need.REQUIRED, !type.isNumber()),
                    (known, other) -> new TableColumn(name, known.need(), known.isText() || other.isText()));
        });
    }

    /** For a column that the case lacks, any type will do, since the codec refuses all but null there. */
    private CellType type(@Nullable Object label, String component) {
        return types.getOrDefault(Objects.toString(label, NO_CASE), Map.of()).getOrDefault(component, LABEL);
    }

    /** The cells of the first columns. */
    private Map<String, @Nullable String> split(String text) {
        Map<String, @Nullable String> cells = new LinkedHashMap<>();
        int start = columns.isEmpty() && text.isEmpty() ? 1 : 0;
        for (String name : columns.keySet()) {
            if (start <= text.length()) {
                String part = text.substring(start, PairForm.endOfPart(text, start));
                cells.put(name, part.equals(NULL) ? null : PairForm.unescape(part));
                start += part.length() + 1;
            }
        }
        if (start <= text.length()) {
            throw misfit(text);
        }
        return cells;
    }

    private IllegalArgumentException misfit(String text) {
        return new IllegalArgumentException(TextForm.quote(text) + " is not " + String.join("|", columns.keySet())
                + ", the components with | between them");
    }

    /** As Java prints records and collections. */
    private static String readable(@Nullable Object item) {
        if (item instanceof Map<?, ?> members) {
            return members.entrySet().stream()
                    .filter(member -> !CASE.equals(member.getKey()) && !TableColumn.SHAPE.equals(member.getKey()))
                    .map(member -> member.getKey() + "=" + readable(member.getValue()))
                    .collect(Collectors.joining(", ", Objects.toString(members.get(CASE), NO_CASE) + "{", "}"));
        } else if (item instanceof List<?> elements) {
            return elements.stream().map(RecordForm::readable).collect(Collectors.joining(", ", "[", "]"));
        }
        return item == null ? "null" : CellType.text(item);
    }
}
