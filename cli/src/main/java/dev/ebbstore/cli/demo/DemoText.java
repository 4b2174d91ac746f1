package dev.ebbstore.cli.demo;

import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.Progress;
import dev.ebbstore.cli.text.EncodingOption;
import dev.ebbstore.cli.text.TextInput;
import dev.ebbstore.cli.text.WordReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The text that the demo counts. */
interface DemoText {
    /** Takes each word, which is valid only during the call, and its position, in the unit of {@link #size}. */
    interface Sink {
        void accept(CharSequence word, long position);
    }

    /** The position at the end of the text, or {@link Progress#UNKNOWN}. */
    long size();

    Progress startProgress();

    /** Reads the whole text, and returns a description of it for the report. */
    String read(Sink sink) throws IOException;

    /** So many made-up words. */
    record Generated(long size) implements DemoText {
        @Override
        public Progress startProgress() {
            return Progress.ofItems("Counting", size, "words");
        }

        @Override
        public String read(Sink sink) throws IOException {
            WordReader words = new WordReader(new GeneratedText(size));
            long position = 0;
            for (CharSequence word = words.nextInPlace(); word != null; word = words.nextInPlace()) {
                sink.accept(word, ++position);
            }
            return "generated (name files to count your own)";
        }
    }

    /** The user's files, {@code size} bytes in all. */
    record OfFiles(List<Path> files, EncodingOption encoding, long size) implements DemoText {
        @Override
        public Progress startProgress() {
            return Progress.ofBytes("Counting", size);
        }

        @Override
        public String read(Sink sink) throws IOException {
            Set<String> encodings = new TreeSet<>();
            long bytes = 0;
            for (Path file : files) {
                try (TextInput text = encoding.open(file)) {
                    WordReader words = new WordReader(text);
                    for (CharSequence word = words.nextInPlace(); word != null; word = words.nextInPlace()) {
                        sink.accept(word, bytes + text.bytesRead());
                    }
                    bytes += text.bytesRead();
                    encodings.add(text.encoding().name());
                }
            }
            return Formats.count(files.size(), "file") + ", " + Formats.bytes(bytes) + ", read as "
                    + String.join(" and ", encodings);
        }
    }
}
