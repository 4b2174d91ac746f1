package dev.ebbstore.bench.experiments;

import dev.ebbstore.vm.Epochs;
import dev.ebbstore.vm.HazardPointers;
import dev.ebbstore.vm.Pslf;
import dev.ebbstore.vm.Pswf;
import dev.ebbstore.vm.Rcu;
import dev.ebbstore.vm.VersionMaintenance;
import java.util.List;

/** The columns of the paper's table, in its order and under its names. */
enum Algorithm {
    BASE,
    PSWF,
    PSLF,
    HP,
    EP,
    RCU;

    static List<Algorithm> collecting() {
        return List.of(PSWF, PSLF, HP, EP, RCU);
    }

    String label() {
        return this == BASE ? "Base" : name();
    }

    @SuppressWarnings("EnumOrdinal") // The order is the paper's.
    int column() {
        return ordinal();
    }

    /** PSWF gets the first colour, which is Ebbstore's in the other charts. */
    int colour() {
        return this == BASE ? collecting().size() : column() - 1;
    }

    VersionMaintenance open(int processes, long root) {
        return switch (this) {
            case BASE -> new Base(root);
            case PSWF -> new Pswf(processes, root);
            case PSLF -> new Pslf(processes, root);
            case HP -> new HazardPointers(processes, root);
            case EP -> new Epochs(processes, root);
            case RCU -> new Rcu(processes, root);
        };
    }
}
