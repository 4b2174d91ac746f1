package dev.ebbstore;

import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.MBeanOperationInfo;
import javax.management.MBeanParameterInfo;
import javax.management.ObjectName;
import javax.management.StandardMBean;
import org.jspecify.annotations.Nullable;

/** A store's place in the platform MBean server, which also keeps the names of open stores apart. Thread-safe. */
final class Registration extends StandardMBean {
    private static final Pattern NEEDS_QUOTES = Pattern.compile("[,=:*?\"\\\\\n]");

    /** Whether the name is still ours: a JMX client may unregister the bean, and another store then take its name. */
    private final AtomicBoolean registered = new AtomicBoolean(true);

    private final String name;

    private Registration(Engine engine) {
        super(new StoreBean(engine), StoreMXBean.class, true);
        this.name = "dev.ebbstore:type=Store,name="
                + (NEEDS_QUOTES.matcher(engine.name).find() ? ObjectName.quote(engine.name) : engine.name);
    }

    /** Opens and registers a store. An unnamed one takes the next number that no other has, in any class loader. */
    static Engine open(@Nullable String name, AtomicLong numbers, Store.Builder settings) {
        while (true) {
            Engine engine = new Engine(name == null ? "store-" + numbers.incrementAndGet() : name, settings);
            try {
                Registration registration = new Registration(engine);
                ManagementFactory.getPlatformMBeanServer()
                        .registerMBean(registration, new ObjectName(registration.name));
                engine.registration = registration;
                return engine;
            } catch (InstanceAlreadyExistsException taken) {
                if (name != null) {
                    throw new IllegalStateException(
                            "A store named \"" + name + "\" is already open in this JVM. Close it first, or choose"
                                    + " another name.",
                            taken);
                }
            } catch (JMException | SecurityException e) {
                throw new StoreException("JMX refused " + engine + ": " + e + ". Open it with jmx(false).", e);
            } finally {
                if (engine.registration == null) {
                    engine.close();
                }
            }
        }
    }

    void unregister() {
        try {
            if (registered.getAndSet(false)) {
                ManagementFactory.getPlatformMBeanServer().unregisterMBean(new ObjectName(name));
            }
        } catch (InstanceNotFoundException ignored) {
            // A JMX client has just done so.
        } catch (JMException e) {
            throw new StoreException("JMX could not unregister " + name + ".", e);
        }
    }

    @Override
    public void postDeregister() {
        registered.set(false);
        super.postDeregister();
    }

    /** Consoles would show "p0". Only one operation has a parameter. */
    @Override
    protected String getParameterName(MBeanOperationInfo operation, MBeanParameterInfo parameter, int position) {
        return "viewId";
    }
}
