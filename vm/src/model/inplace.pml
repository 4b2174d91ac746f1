/* The engine's InPlaceCommit, one shared access a step, under sequential consistency. Run ./check.
 *
 * COMMITS  how many commits the writer makes. Each tries to patch the current version, or copies it.
 * READS    how many snapshots each of two readers takes. The second may keep its version by a count, as the log does.
 * FAULT_*  each takes out one safeguard, and the check must then fail
 *
 * Version maintenance is taken as pswf.pml shows it to be: an acquire announces the current version in one step.
 * A version is a root with a number and a link to a leaf, which holds the same number. A patch has a store for each.
 */
#define ROOTS (COMMITS + 2)
#define NONE 0
#define INTENT 1
#define COMMITTED 2
#define PHASE(state) ((state) & 3)
#ifdef FAULT_SEQUENCE
#define NEXT_IDLE(state) 0
#else
#define NEXT_IDLE(state) (((state) & 252) + 4)
#endif

byte current = 1;
byte announcements[2];
byte counts[ROOTS];  /* references beyond that of version maintenance */
byte fields[2 * ROOTS];  /* of each root: its number, and its leaf. The leaf made by commit n is leaf n. */

byte state;
byte patched;
byte targets[2];
byte values[2];

/* For the assertions only. */
byte newest;
bool freed[COMMITS + 1];

#define NUMBER(root) fields[2 * (root)]
#define LEAF(root) fields[2 * (root) + 1]

inline scan() {
  if :: announcements[0] == current -> alone = false :: else fi;
  if :: announcements[1] == current -> alone = false :: else fi
}

inline checkCounts() {
  if :: counts[current] > 0 -> alone = false :: else fi
}

active proctype writer() {
  byte idle, made;
  bool alone;
  do
  :: atomic { assert(NUMBER(current) == made && LEAF(current) == made); alone = true }
     if :: made == COMMITS -> break :: else -> made++ fi;
     if
     :: targets[0] = 2 * current; values[0] = made;
        targets[1] = 2 * current + 1; values[1] = made;
        atomic { idle = state; patched = current }
#ifdef FAULT_ORDER
        scan(); state = idle + INTENT; checkCounts();
#elif defined(FAULT_COUNTS)
        state = idle + INTENT; checkCounts(); scan();
#else
        state = idle + INTENT; scan(); checkCounts();
#endif
        atomic { if :: alone && state == idle + INTENT -> state = idle + COMMITTED; newest = made :: else -> alone = false fi }
        if :: alone -> fields[targets[0]] = values[0]; fields[targets[1]] = values[1] :: else fi;
        atomic { state = NEXT_IDLE(idle); idle = 0 }
     :: alone = false
     fi;
     atomic {
       if
       :: alone -> freed[made - 1] = true
       :: else -> current++; NUMBER(current) = made; LEAF(current) = made; newest = made
       fi
     }
  od
}

inline complete() {
  seen = state;
#ifndef FAULT_CANCEL
  if
  :: PHASE(seen) == INTENT -> atomic { if :: state == seen -> state = NEXT_IDLE(seen) :: else -> seen = state fi }
  :: else
  fi;
#endif
#ifndef FAULT_HELP
  if
#ifdef FAULT_STALE
  :: PHASE(seen) == COMMITTED ->
#else
  :: PHASE(seen) == COMMITTED && patched == held ->
#endif
     do
     :: index == 2 -> break
     :: else ->
        target = targets[index];
        value = values[index];
#ifndef FAULT_RECHECK
        if :: state != seen -> break :: else fi;
#endif
        atomic { fields[target] = value; index++; target = 0; value = 0 }
     od
  :: else
  fi;
#endif
  atomic { seen = 0; index = 0; target = 0; value = 0 }
}

proctype reader(byte me) {
  byte reads, held, seen, index, target, value, number;
  do
  :: reads == READS -> break
  :: else ->
     atomic { held = current; announcements[me] = held; number = newest; reads++ }
     complete();
     atomic { assert(NUMBER(held) >= number); number = NUMBER(held) }  /* no commit that had happened is missed */
     if
     :: me == 1 -> counts[held]++; announcements[me] = NONE
     :: skip
     fi;
     assert(NUMBER(held) == number && LEAF(held) == number && !freed[number]);  /* whole, unchanged and alive */
     atomic {
       if :: announcements[me] == NONE -> counts[held]-- :: else -> announcements[me] = NONE fi;
       held = 0; number = 0
     }
  od
}

init {
  atomic { run reader(0); run reader(1) }
}
