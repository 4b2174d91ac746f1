package dev.ebbstore.internal.codec;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A codec's name such as {@code list(int)}, taken apart by one level. A plain name has no items. */
record Term(String kind, List<String> items) {
    static Term of(String name) {
        int open = name.indexOf('(');
        if (open < 0 || !name.endsWith(")")) {
            return new Term(name, List.of());
        }
        List<String> items = new ArrayList<>();
        int start = open + 1;
        for (int at = start, depth = 0; at < name.length(); at++) {
            char c = name.charAt(at);
            if (at == name.length() - 1 || (c == ',' && depth == 0)) {
                items.add(name.substring(start, at));
                start = at + 1;
            }
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        }
        items.remove("");
        return new Term(name.substring(0, open), items);
    }

    /** Whether the name was too long to list all its items: see {@link RecordNames}. */
    boolean isCut() {
        return items.stream().anyMatch(item -> item.startsWith(RecordNames.DIGEST));
    }

    /** The types by component. An enum's constants have empty ones. */
    Map<String, String> members() {
        Map<String, String> members = new LinkedHashMap<>();
        for (String item : items) {
            String[] halves = item.split(":", 2);
            if (!item.startsWith(RecordNames.DIGEST)) {
                members.put(halves[0], halves.length > 1 ? halves[1] : "");
            }
        }
        return members;
    }
}
