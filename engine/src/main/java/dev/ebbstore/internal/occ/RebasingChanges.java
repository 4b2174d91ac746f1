package dev.ebbstore.internal.occ;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.access.Changes;
import dev.ebbstore.internal.access.Workspace;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.sync.WriterLock;
import dev.ebbstore.internal.version.StoreProcess;
import org.jspecify.annotations.Nullable;

/** The changes of a transaction in concurrent mode. If others have committed first, it moves to the newest version. */
final class RebasingChanges extends Changes {
    /** For the commit lock. */
    final WriterLock.Waiter waiter = new WriterLock.Waiter();

    private final Catalog catalog;
    private final ReadWriteSet used;
    private @Nullable Rebase rebase;

    RebasingChanges(Workspace workspace, ReadWriteSet used) {
        super(workspace, used);
        this.catalog = workspace.catalog();
        this.used = used;
    }

    @Override
    public void begin(StoreProcess owner) {
        super.begin(owner);
        used.begin(owner.base());
    }

    /** Runs under the commit lock, so the version that it moves to stays the newest. */
    @Override
    protected long nextVersion() {
        StoreProcess process = process();
        if (versions.current() == process.version()) {
            return super.nextVersion();
        }
        if (rebase == null) {
            rebase = new Rebase(catalog, used, allocator());
        }
        rebase.start(process.base(), super.nextVersion());
        super.releaseVersion();
        process.acquire();
        changedMap = rebase.changedMap(process.base());
        if (changedMap != null || used.readEverything) {
            return Ref.NULL;
        }
        rebase.replay(draft, process.base(), allocator());
        return super.nextVersion();
    }

    @Override
    protected void releaseVersion() {
        if (rebase != null) {
            rebase.release(allocator());
        }
        super.releaseVersion();
    }

    @Override
    protected void finishEditing() {
        super.finishEditing();
        if (rebase != null) {
            rebase.finish();
        }
    }
}
