package dev.ebbstore.codecs;

import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;

/**
 * A random record class in several releases, as Java source, and a model of its values that knows no bytes. Odd releases
 * add members, even ones drop some, and each has them in a new order.
 */
final class ShapeChain {
    static final int RELEASES = 5;

    /** The first seven are those that {@code Codecs.record} takes too. */
    private static final List<Plain> PLAIN = List.of(
            new Plain(int.class, Random::nextInt),
            new Plain(boolean.class, Random::nextBoolean),
            new Plain(double.class, Random::nextGaussian),
            new Plain(Long.class, random -> random.nextLong() >> random.nextInt(64)),
            new Plain(String.class, random -> "é\0".repeat(random.nextInt(50))),
            new Plain(BigDecimal.class, random -> BigDecimal.valueOf(random.nextLong(), random.nextInt(9) - 3)),
            new Plain(Instant.class, random -> Instant.ofEpochSecond(random.nextInt(), random.nextInt(1000))),
            new Plain(LocalDate.class, random -> LocalDate.ofEpochDay(random.nextInt())),
            new Plain(BigInteger.class, random -> new BigInteger(random.nextInt(130), random).negate()),
            new Plain(Duration.class, random -> Duration.ofNanos(random.nextLong())));

    /** Whether the first release uses {@code Codecs.record}, and so has fewer types and no null. */
    final boolean startsFixed;

    private final String name;
    private final Random random;
    private final List<Named> declared = new ArrayList<>();
    private final Named top;

    private sealed interface Type {}

    private record Plain(Class<?> type, Function<Random, Object> make) implements Type {}

    /** A map's keys are strings. */
    private record Holder(Class<?> kind, Type content) implements Type {}

    private enum Kind {
        RECORD,
        ENUM,
        SEALED
    }

    private record Named(Kind kind, String name, String parent, List<Member> members) implements Type {
        List<Member> in(int release) {
            return members.stream()
                    .filter(member -> member.from <= release && release < member.until)
                    .toList();
        }
    }

    private record Member(String name, Type type, int from, int until) {}

    /** The model of an enum's constant, or of a case with its components. A record's is a map by component. */
    private record Choice(Member member, Object components) {}

    ShapeChain(long seed) {
        this.name = "Chain" + seed;
        this.random = new Random(seed);
        this.startsFixed = seed % 2 == 0;
        this.top = named(Kind.RECORD, "", 0, startsFixed);
    }

    String name() {
        return name;
    }

    String source() {
        StringBuilder source = new StringBuilder("public class " + name + " {\n");
        for (int release = 0; release < RELEASES; release++) {
            source.append("public static class V" + release + " {\n");
            for (Named type : declared) {
                source.append(declaration(type, release)).append('\n');
            }
            source.append("}\n");
        }
        return source + "}\n";
    }

    Class<?> classOf(ClassLoader classes, int release) throws ClassNotFoundException {
        return classOf(classes, top, release);
    }

    /** The model of a random value of one release. */
    Object value(int release) {
        return present(top, release);
    }

    /** What a release must read for a model. It adds the constants and cases that the release lacks to a set. */
    Object instance(ClassLoader classes, int release, Object model, Set<String> unknown)
            throws ReflectiveOperationException {
        return instance(classes, top, release, model, unknown);
    }

    private Type type(int depth, boolean isFixed, boolean mayBePrimitive) {
        return switch (depth > 2 ? 0 : random.nextInt(isFixed ? 7 : 10)) {
            case 3 -> named(Kind.RECORD, "", depth, isFixed);
            case 4 -> named(Kind.ENUM, "", depth, isFixed);
            case 5 -> new Holder(List.class, type(depth + 1, isFixed, false));
            case 6 -> new Holder(Optional.class, type(depth + 1, isFixed, false));
            case 7 -> new Holder(Set.class, type(depth + 1, false, false));
            case 8 -> new Holder(Map.class, type(depth + 1, false, false));
            case 9 -> named(Kind.SEALED, "", depth, false);
            default -> PLAIN.get(random.nextInt(mayBePrimitive ? 0 : 3, isFixed ? 7 : PLAIN.size()));
        };
    }

    private Named named(Kind kind, String parent, int depth, boolean isFixed) {
        Named type = new Named(kind, "T" + declared.size(), parent, new ArrayList<>());
        declared.add(type);
        for (int i = 0, count = depth == 0 ? 8 : 1 + random.nextInt(3); i < count; i++) {
            int from = i == 0 ? 0 : List.of(0, 0, 1, 3).get(random.nextInt(4));
            int until = i == 0 || random.nextInt(3) > 0 ? RELEASES : from < 2 && random.nextBoolean() ? 2 : 4;
            Type part = switch (kind) {
                case RECORD -> type(depth + 1, isFixed && from == 0, true);
                case SEALED -> named(Kind.RECORD, type.name, depth + 1, false);
                case ENUM -> null;
            };
            type.members.add(new Member(
                    kind == Kind.SEALED ? ((Named) part).name : "m" + type.name + "_" + i, part, from, until));
        }
        return type;
    }

    private String declaration(Named type, int release) {
        List<Member> members = new ArrayList<>(type.in(release));
        Collections.shuffle(members, random);
        StringJoiner list = new StringJoiner(", ");
        members.forEach(member -> list.add((type.kind == Kind.RECORD ? source(member.type) + " " : "") + member.name));
        boolean isCase = declared.stream()
                .anyMatch(other -> other.name.equals(type.parent)
                        && other.in(release).stream().anyMatch(member -> member.name.equals(type.name)));
        return switch (type.kind) {
            case RECORD ->
                "public record " + type.name + "(" + list + ")" + (isCase ? " implements " + type.parent : "") + " {}";
            case ENUM -> "public enum " + type.name + " { " + list + " }";
            case SEALED -> "public sealed interface " + type.name + " permits " + list + " {}";
        };
    }

    private static String source(Type type) {
        if (type instanceof Holder holder) {
            return holder.kind.getName() + "<" + (holder.kind == Map.class ? "String, " : "") + source(holder.content)
                    + ">";
        }
        return type instanceof Named named ? named.name : ((Plain) type).type.getName();
    }

    private Object value(Type type, int release) {
        boolean mayBeNull =
                !(startsFixed && release == 0) && !(type instanceof Plain plain && plain.type.isPrimitive());
        return mayBeNull && random.nextInt(8) == 0 ? null : present(type, release);
    }

    private Object present(Type type, int release) {
        if (type instanceof Plain plain) {
            return plain.make.apply(random);
        } else if (type instanceof Holder holder) {
            List<Object> elements = new ArrayList<>();
            for (int i = random.nextInt(holder.kind == Optional.class ? 2 : 3); i > 0; i--) {
                elements.add(
                        holder.kind == Optional.class
                                ? present(holder.content, release)
                                : value(holder.content, release));
            }
            return elements;
        }
        List<Member> members = ((Named) type).in(release);
        if (((Named) type).kind != Kind.RECORD) {
            Member chosen = members.get(random.nextInt(members.size()));
            return new Choice(chosen, chosen.type == null ? null : present(chosen.type, release));
        }
        Map<String, Object> components = new HashMap<>();
        members.forEach(member -> components.put(member.name, value(member.type, release)));
        return components;
    }

    private Object instance(ClassLoader classes, Type type, int release, Object model, Set<String> unknown)
            throws ReflectiveOperationException {
        if (model == null || type instanceof Plain) {
            return model;
        } else if (type instanceof Holder holder) {
            List<Object> elements = new ArrayList<>();
            for (Object each : (List<?>) model) {
                elements.add(instance(classes, holder.content, release, each, unknown));
            }
            return holding(holder, elements);
        }
        Named named = (Named) type;
        Class<?> raw = classOf(classes, named, release);
        if (model instanceof Choice choice) {
            if (!named.in(release).contains(choice.member)) {
                unknown.add(choice.member.name);
                return null;
            }
            return raw.isEnum()
                    ? raw.getField(choice.member.name).get(null)
                    : instance(classes, choice.member.type, release, choice.components, unknown);
        }
        Map<?, ?> stored = (Map<?, ?>) model;
        List<Object> arguments = new ArrayList<>();
        for (RecordComponent component : raw.getRecordComponents()) {
            Type part = named.members.stream()
                    .filter(member -> member.name.equals(component.getName()))
                    .findFirst()
                    .orElseThrow()
                    .type;
            if (stored.containsKey(component.getName())) {
                arguments.add(instance(classes, part, release, stored.get(component.getName()), unknown));
            } else {
                arguments.add(
                        part instanceof Holder holder
                                ? holding(holder, List.of())
                                : Array.get(Array.newInstance(component.getType(), 1), 0));
            }
        }
        Constructor<?> constructor = raw.getConstructors()[0];
        return constructor.newInstance(arguments.toArray());
    }

    private static Object holding(Holder holder, List<Object> elements) {
        if (holder.kind == Optional.class) {
            return Optional.ofNullable(elements.isEmpty() ? null : elements.get(0));
        } else if (holder.kind == Map.class) {
            Map<String, Object> map = new LinkedHashMap<>();
            elements.forEach(each -> map.put("key " + map.size(), each));
            return map;
        }
        return holder.kind == Set.class ? new LinkedHashSet<>(elements) : elements;
    }

    private Class<?> classOf(ClassLoader classes, Named type, int release) throws ClassNotFoundException {
        return classes.loadClass(name + "$V" + release + "$" + type.name);
    }
}
