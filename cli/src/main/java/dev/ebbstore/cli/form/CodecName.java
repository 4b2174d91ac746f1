package dev.ebbstore.cli.form;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A name such as {@code record(id:long,tags:list(string))}, taken apart by one level. A plain one has no items. */
record CodecName(String kind, List<String> items) {
    static CodecName of(String name) {
        int open = name.indexOf('(');
        if (open < 0 || !name.endsWith(")")) {
            return new CodecName(name, List.of());
        }
        List<String> items = new ArrayList<>();
        for (int at = open + 1, start = at, depth = 0; at < name.length(); at++) {
            char c = name.charAt(at);
            if (at > start && (at == name.length() - 1 || (c == ',' && depth == 0))) {
                items.add(name.substring(start, at));
                start = at + 1;
            }
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        }
        return new CodecName(name.substring(0, open), items);
    }

    boolean is(String wanted) {
        return kind.equals(wanted);
    }

    CodecName item(int index) {
        return of(items.get(index));
    }

    /** The types of a record's components, or of a sealed type's cases. */
    Map<String, CodecName> members() {
        Map<String, CodecName> members = new LinkedHashMap<>();
        for (String item : items) {
            int colon = item.indexOf(':');
            members.put(item.substring(0, colon), of(item.substring(colon + 1)));
        }
        return members;
    }
}
