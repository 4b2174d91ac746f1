package dev.ebbstore.internal.monitor;

import dev.ebbstore.StoreMXBean;
import dev.ebbstore.internal.api.Failures;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import javax.management.AttributeList;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.MBeanOperationInfo;
import javax.management.MBeanParameterInfo;
import javax.management.ObjectName;
import javax.management.StandardMBean;
import org.jspecify.annotations.Nullable;

/** A store's entry in the platform MBean server, which also keeps the names of open stores apart. Thread-safe. */
public final class Registration extends StandardMBean {
    private static final Pattern NEEDS_QUOTES = Pattern.compile("[,=:*?\"\\\\\n]");

    /** Whether the name is still ours: a JMX client may unregister the bean, and another store then take its name. */
    private final AtomicBoolean registered = new AtomicBoolean(true);

    private final StoreBean store;
    private final String name;

    private Registration(StoreBean store, StoreMXBean bean) {
        super(bean, StoreMXBean.class, true);
        this.store = store;
        this.name = "dev.ebbstore:type=Store,name="
                + (NEEDS_QUOTES.matcher(bean.getName()).find() ? ObjectName.quote(bean.getName()) : bean.getName());
    }

    /** Returns null if another store has the name, in any class loader. */
    public static @Nullable Registration register(StoreBean store) {
        StoreMXBean bean = store.live();
        try {
            Registration registration = new Registration(store, bean);
            ManagementFactory.getPlatformMBeanServer().registerMBean(registration, new ObjectName(registration.name));
            return registration;
        } catch (InstanceAlreadyExistsException taken) {
            return null;
        } catch (JMException | SecurityException e) {
            throw Failures.of("JMX refused store \"" + bean.getName() + "\": " + e + ". Open it with jmx(false).", e);
        }
    }

    public void unregister() {
        try {
            if (registered.getAndSet(false)) {
                ManagementFactory.getPlatformMBeanServer().unregisterMBean(new ObjectName(name));
            }
        } catch (InstanceNotFoundException ignored) {
            // A JMX client has just done so.
        } catch (JMException e) {
            throw Failures.of("JMX could not unregister " + name + ".", e);
        }
    }

    /** One sample serves all the attributes of a call, so they agree with each other, and the store is read once. */
    @Override
    public AttributeList getAttributes(String[] attributes) {
        return new StandardMBean(store.sampled(), StoreMXBean.class, true).getAttributes(attributes);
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
