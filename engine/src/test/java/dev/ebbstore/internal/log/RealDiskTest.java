package dev.ebbstore.internal.log;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RealDiskTest {
    /** A reader of a running folder goes on after a missing file, but gives up after any other failure. */
    @Test
    void aFileThatIsDeletedWhileItIsOpenedIsMissing(@TempDir Path folder) throws Exception {
        RealDisk disk = new RealDisk(folder);
        for (int round = 0; round < 200; round++) {
            String name = "log-" + round;
            Path file = Files.createFile(folder.resolve(name));
            FutureTask<Boolean> deletion = new FutureTask<>(() -> Files.deleteIfExists(file));
            new Thread(deletion).start();
            assertThatThrownBy(() -> {
                        boolean isLastTry = false;
                        while (!isLastTry) {
                            isLastTry = deletion.isDone();
                            disk.open(name, false).close();
                        }
                    })
                    .isInstanceOf(NoSuchFileException.class);
        }
    }
}
