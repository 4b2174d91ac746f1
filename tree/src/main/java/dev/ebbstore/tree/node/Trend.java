package dev.ebbstore.tree.node;

/** In which direction the next keys of a leaf are expected. It decides where room is left, and never a result. */
public enum Trend {
    NONE,
    RISING,
    FALLING
}
