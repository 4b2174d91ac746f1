package dev.ebbstore.internal.monitor;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreMXBean;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Locale;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Implements {@link StoreMXBean} for one store. A numeric attribute is the {@link Metric} of the same name. */
public final class StoreBean {
    private static final Pattern WORD_START = Pattern.compile("(?<=.)(?=[A-Z])");

    private final FigureSource figures;
    private final LongSupplier trim;
    private final LongSupplier compact;
    private final Runnable verify;

    public StoreBean(FigureSource figures, LongSupplier trim, LongSupplier compact, Runnable verify) {
        this.figures = figures;
        this.trim = trim;
        this.compact = compact;
        this.verify = verify;
    }

    /** A bean that reads the store anew for each attribute. Thread-safe. */
    public StoreMXBean live() {
        return over(figures::sample);
    }

    /** A bean whose attributes all come from one sample, for one thread. */
    StoreMXBean sampled() {
        StoreSample sample = figures.sample();
        return over(() -> sample);
    }

    /** Passes on only the message of a {@link StoreException}, since a remote client lacks that class. */
    @SuppressWarnings("UnusedException")
    private StoreMXBean over(Supplier<StoreSample> samples) {
        Class<?>[] type = {StoreMXBean.class};
        return (StoreMXBean) Proxy.newProxyInstance(StoreMXBean.class.getClassLoader(), type, (bean, method, args) -> {
            try {
                return method.getName().startsWith("get") ? read(method, samples.get()) : run(method, bean, args);
            } catch (StoreException e) {
                throw new IllegalStateException(e.getMessage());
            }
        });
    }

    private Object read(Method getter, StoreSample sample) {
        String attribute = getter.getName().substring("get".length());
        return switch (attribute) {
            case "Name" -> figures.name;
            case "LimitedBy" -> sample.limitedBy();
            case "BudgetName" -> sample.budgetName();
            case "Failure" -> sample.failure();
            case "RefusingWrites" -> sample.isRefusingWrites();
            case "SizeClasses" -> sample.sizeClasses();
            case "EntriesByMap" -> sample.entriesByMap();
            case "Views" -> sample.views();
            default -> {
                String constant = WORD_START.matcher(attribute).replaceAll("_").toUpperCase(Locale.ROOT);
                long value = Metric.valueOf(constant).of(sample);
                yield getter.getReturnType() == int.class ? (Object) Math.toIntExact(value) : (Object) value;
            }
        };
    }

    private @Nullable Object run(Method operation, Object bean, Object[] args) {
        return switch (operation.getName()) {
            case "bytesByMap" -> figures.retention.bytesByMap();
            case "retainedBytes" -> figures.retention.retainedBytes((Long) args[0]);
            case "unfreedBytes" -> figures.retention.unfreedBytes();
            case "measureOldVersions" -> figures.retention.measureOldVersions().bytes();
            case "trim" -> trim.getAsLong();
            case "compact" -> compact.getAsLong();
            case "verify" -> {
                verify.run();
                yield null;
            }
            case "equals" -> bean == args[0];
            case "hashCode" -> System.identityHashCode(bean);
            case "toString" -> "The MXBean of store \"" + figures.name + "\"";
            default -> throw new UnsupportedOperationException(operation.getName());
        };
    }
}
