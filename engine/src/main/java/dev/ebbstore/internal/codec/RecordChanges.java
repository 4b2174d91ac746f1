package dev.ebbstore.internal.codec;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Says how a record class has changed, from the name that a map has stored and the one that its codec has now. */
public final class RecordChanges {
    private final List<String> found = new ArrayList<>();

    private RecordChanges() {}

    /** Sentences to add to a message, or nothing unless both names are of records and differ. */
    public static String describe(String role, String stored, String wanted) {
        String record = RecordNames.RECORD + "(";
        if (stored.equals(wanted) || !stored.contains(record) || !wanted.contains(record)) {
            return "";
        }
        RecordChanges changes = new RecordChanges();
        changes.compare(role, stored, wanted);
        return " The " + role + " record has changed: " + String.join("; ", changes.found)
                + ". Open the map with a record class of the old shape, and copy its entries to a new map."
                + " Store.convertMap does that in one call."
                + (role.equals("value") ? " Or use Codecs.evolving, whose records may gain and lose components." : "");
    }

    private void compare(String path, String stored, String wanted) {
        if (stored.equals(wanted)) {
            return;
        }
        Term before = Term.of(stored);
        Term after = Term.of(wanted);
        boolean sameKind = before.kind().equals(after.kind());
        if (sameKind
                && (before.kind().equals(RecordNames.RECORD) || before.kind().equals(RecordNames.ENUM))) {
            compareMembers(path, before, after);
        } else if (sameKind
                && before.items().size() == after.items().size()
                && !before.items().isEmpty()) {
            for (int i = 0; i < before.items().size(); i++) {
                compare(path, before.items().get(i), after.items().get(i));
            }
        } else {
            found.add(path + " was " + stored + " and is now " + wanted);
        }
    }

    private void compareMembers(String path, Term before, Term after) {
        int known = found.size();
        Map<String, String> old = before.members();
        Map<String, String> now = after.members();
        old.forEach((member, type) -> {
            String newType = now.get(member);
            if (newType != null) {
                compare(path + "." + member, type, newType);
            } else if (!after.isCut()) {
                found.add(path + "." + member + " is gone");
            }
        });
        for (String member : now.keySet()) {
            if (!old.containsKey(member) && !before.isCut()) {
                found.add(path + "." + member + " is new");
            }
        }
        List<String> oldOrder = old.keySet().stream().filter(now::containsKey).toList();
        List<String> newOrder = now.keySet().stream().filter(old::containsKey).toList();
        if (!oldOrder.equals(newOrder)) {
            found.add(path + " had the order " + oldOrder + " and now has " + newOrder);
        }
        if (found.size() == known) {
            found.add(path + " differs, and has too many members for its name to show where");
        }
    }
}
