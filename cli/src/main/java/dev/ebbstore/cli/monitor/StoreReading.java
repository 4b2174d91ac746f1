package dev.ebbstore.cli.monitor;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.ebbstore.StoreMXBean;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.MBeanServerConnection;
import javax.management.ObjectName;
import javax.management.openmbean.CompositeData;
import javax.management.openmbean.TabularData;
import org.jspecify.annotations.Nullable;

/**
 * The attributes of one store's MXBean, with views oldest first. The components' names are those of the JSON.
 *
 * @param failure why the store has failed, or empty
 * @param budgetName empty without a budget
 * @param oldVersions null until it is measured
 */
record StoreReading(
        String name,
        String objectName,
        String limitedBy,
        boolean refusingWrites,
        String failure,
        String budgetName,
        Map<String, Long> figures,
        Map<String, Long> entriesByMap,
        List<SizeClass> sizeClasses,
        List<View> views,
        Retained.@Nullable OldVersions oldVersions) {

    private static final long SLAB_BYTES = 64 << 10;

    /** Every attribute that this release has. The JSON passes on each numeric one, even if no {@link Figure} names it. */
    private static final List<String> ATTRIBUTES = Stream.concat(
                    Arrays.stream(Figure.values()).map(Figure::attribute),
                    Arrays.stream(StoreMXBean.class.getMethods())
                            .map(Method::getName)
                            .filter(method -> method.startsWith("get"))
                            .map(getter -> getter.substring("get".length()))
                            .sorted())
            .distinct()
            .toList();

    /** Those that every release has, or that have a stand-in. */
    private static final List<String> REQUIRED = Stream.concat(
                    Stream.of("Name", "LimitedBy", "RefusingWrites", "EntriesByMap", "SizeClasses", "Views"),
                    Arrays.stream(Figure.values())
                            .filter(figure -> !figure.isOptional())
                            .map(Figure::attribute))
            .toList();

    record SizeClass(long slotBytes, long slabs, long usedSlots, long freeSlots) {}

    /** {@code retainedBytes} is null for a transaction, and until it is measured. */
    record View(
            long id,
            String kind,
            long version,
            long ageMillis,
            long commitsBehind,
            String thread,
            String stack,
            @Nullable Long retainedBytes) {

        boolean isSnapshot() {
            return kind.equals("snapshot");
        }

        View retaining(@Nullable Long bytes) {
            return new View(id, kind, version, ageMillis, commitsBehind, thread, stack, bytes);
        }
    }

    /** Empty if the store has closed meanwhile. */
    static Optional<StoreReading> take(MBeanServerConnection beans, ObjectName bean) throws IOException, JMException {
        Map<String, Object> values = new HashMap<>();
        try {
            beans.getAttributes(bean, ATTRIBUTES.toArray(String[]::new))
                    .asList()
                    .forEach(attribute -> values.put(attribute.getName(), attribute.getValue()));
            // A store of an earlier release knows only its own limit.
            if (!values.containsKey("LimitedBy") && values.containsKey("MaxBytes")) {
                values.putAll(Map.of(
                        "LimitedBy", "MAX_BYTES", "LimitBytes", values.get("MaxBytes"), "RefusingWrites", false));
            }
            // A bulk read drops what fails silently. Reading that attribute alone throws the reason.
            for (String attribute : REQUIRED) {
                if (!values.containsKey(attribute)) {
                    values.put(attribute, beans.getAttribute(bean, attribute));
                }
            }
        } catch (InstanceNotFoundException closed) {
            return Optional.empty();
        }
        Map<String, Long> figures = new LinkedHashMap<>();
        for (String attribute : ATTRIBUTES) {
            if (values.get(attribute) instanceof Number value) {
                figures.put(Character.toLowerCase(attribute.charAt(0)) + attribute.substring(1), value.longValue());
            }
        }
        // A durable store's log is never empty.
        if (figures.getOrDefault(Figure.LOG_BYTES.key, 0L) == 0) {
            Figure.OF_DISK.forEach(figure -> figures.remove(figure.key));
        }
        return Optional.of(new StoreReading(
                String.valueOf(values.get("Name")),
                bean.toString(),
                String.valueOf(values.get("LimitedBy")),
                Boolean.TRUE.equals(values.get("RefusingWrites")),
                String.valueOf(values.getOrDefault("Failure", "")),
                String.valueOf(values.getOrDefault("BudgetName", "")),
                figures,
                byMap(values.get("EntriesByMap")),
                sizeClasses(values.get("SizeClasses")),
                views(values.get("Views")),
                null));
    }

    long get(Figure figure) {
        return Objects.requireNonNull(figures.get(figure.key));
    }

    boolean isDurable() {
        return figures.containsKey(Figure.LOG_BYTES.key);
    }

    /** For a figure that an earlier release, or a store in memory, lacks. */
    long getOrZero(Figure figure) {
        return figures.getOrDefault(figure.key, 0L);
    }

    /** The bytes of the slabs that hold any data. Their free slots serve one size only, so they count as taken. */
    long occupiedBytes() {
        long slabs = sizeClasses.stream()
                .mapToLong(size -> Math.min(size.slabs(), size.usedSlots()))
                .sum();
        return Math.max(get(Figure.LIVE_BYTES), slabs * SLAB_BYTES);
    }

    /** Fills in what was measured, and keeps only the oldest views. */
    StoreReading with(Retained retained, int mostViews) {
        List<View> measured = views.stream()
                .limit(mostViews)
                .map(view -> view.retainedBytes() == null
                        ? view.retaining(retained.bytes().get(view.id()))
                        : view)
                .toList();
        return new StoreReading(
                name,
                objectName,
                limitedBy,
                refusingWrites,
                failure,
                budgetName,
                figures,
                entriesByMap,
                sizeClasses,
                measured,
                retained.oldVersions());
    }

    static Map<String, Long> byMap(@Nullable Object table) {
        Map<String, Long> figures = new TreeMap<>(NaturalOrder.NAMES);
        rows(table).forEach(row -> figures.put((String) row.get("key"), number(row, "value")));
        return figures;
    }

    private static List<SizeClass> sizeClasses(@Nullable Object table) {
        return rows(table)
                .map(row -> (CompositeData) row.get("value"))
                .map(row -> new SizeClass(
                        number(row, "slotBytes"),
                        number(row, "slabs"),
                        number(row, "usedSlots"),
                        number(row, "freeSlots")))
                .sorted(Comparator.comparingLong(SizeClass::slotBytes))
                .toList();
    }

    /** Sets {@code retainedBytes} to zero, without a walk, for a snapshot whose version is current or shared. */
    private static List<View> views(@Nullable Object table) {
        List<View> views = rows(table)
                .map(row -> (CompositeData) row.get("value"))
                .map(row -> new View(
                        number(row, "id"),
                        (String) row.get("kind"),
                        number(row, "version"),
                        number(row, "ageMillis"),
                        number(row, "commitsBehind"),
                        (String) row.get("thread"),
                        (String) row.get("stack"),
                        null))
                .sorted(Comparator.comparingLong(View::ageMillis).reversed().thenComparingLong(View::version))
                .toList();
        Map<Long, Long> holders =
                views.stream().filter(View::isSnapshot).collect(groupingBy(View::version, counting()));
        return views.stream()
                .map(view ->
                        view.isSnapshot() && (view.commitsBehind() == 0 || holders.getOrDefault(view.version(), 0L) > 1)
                                ? view.retaining(0L)
                                : view)
                .toList();
    }

    private static Stream<CompositeData> rows(@Nullable Object table) {
        return ((TabularData) Objects.requireNonNull(table)).values().stream().map(CompositeData.class::cast);
    }

    private static long number(CompositeData row, String item) {
        return ((Number) row.get(item)).longValue();
    }
}
