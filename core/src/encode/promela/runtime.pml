/* Define these two before this file is included, to do something else than print. */
#ifndef EVENT
#define EVENT(number, name) printf(name); printf("\n")
#endif
#ifndef ENDED
#define ENDED() assert(ending != FAULTED) /* uncaught_fault */; assert(unanswered == 0) /* no_reply */
#endif

#define COMPLETED 1
#define FAULTED 2
#define EXITED 3
byte ending;
short unanswered;
bool is_open[REQUESTS];

/* A thread waits until it is started, does its work once, and waits again. */
bool running[THREADS];
short caller[THREADS];

inline start(thread, region) {
  caller[thread] = region; running[thread] = true
}

/* A region is the body or a handler of one run of a scope. A fault halts it in one step, with the regions inside it,
   and each of their threads then jumps to the end of its region. A handler is inside no region, so it always finishes. */
#define NONE 0
#define TOP 1
bool halted[REGIONS];
short fault[REGIONS];
short around[REGIONS];
short catcher[REGIONS];
bool exits_on_standard_fault[REGIONS];
/* The run of an isolated scope that holds the lock, or -1 for a compensation handler. */
short isolated;

/* Whether the event handlers of a region may fire, and what a completion condition has yet to count in it. */
bool created;
bool listening[REGIONS];
bool has_fired[THREADS];
short needed[REGIONS];
short spare[REGIONS];

#define STEP(region, out) if :: halted[region] -> goto out :: else fi

inline open_region(region, outer) {
  around[region] = outer; catcher[region] = region; halted[region] = (ending == EXITED || halted[outer])
}

inline close_region(region) {
  around[region] = NONE; catcher[region] = NONE; halted[region] = false; fault[region] = 0;
  exits_on_standard_fault[region] = false; needed[region] = 0; spare[region] = 0
}

inline halt(region) {
  halted[region] = true; k = TOP;
  do
  :: k == REGIONS -> break
  :: k < REGIONS && !halted[k] && halted[around[k]] -> halted[k] = true; k = TOP
  :: else -> k++
  od;
  k = 0
}

inline exit_process() {
  ending = EXITED; k = TOP;
  do
  :: k == REGIONS -> break
  :: else -> halted[k] = (k == TOP || catcher[k] != NONE); k++
  od;
  k = 0
}

inline raise(region, which) {
  if
  :: exits_on_standard_fault[catcher[region]] && IS_STANDARD(which) -> exit_process()
  :: else -> fault[catcher[region]] = which; halt(catcher[region])
  fi
}

/* Each run of a scope has a slot for its compensation handler. Whoever compensates writes its own number there. */
#define INSTALLED 255
#define CALLED 254
byte handler[HANDLERS];
byte claimant[THREADS];

inline claim(first, count) {
  for (k : first .. first + count - 1) {
    found = (found || handler[k] == INSTALLED); handler[k] = (handler[k] == INSTALLED -> _pid + 1 : handler[k])
  };
  k = 0
}

inline forget(first, count) {
  for (k : first .. first + count - 1) { handler[k] = 0 };
  k = 0
}

inline find_called(first, count) {
  for (k : first .. first + count - 1) { found = (found || handler[k] != 0 && handler[k] != INSTALLED) };
  k = 0
}

inline start_undoing(thread, by, region) {
  claimant[thread] = by; start(thread, region)
}

/* A dead activity's links become known once those that it awaits are. */
#define DEAD 1
#define KNOWN 2
byte source[SOURCES];
bool status_of[LINKS];

inline eliminate(which, status) {
  source[which] = (source[which] == KNOWN -> KNOWN : status)
}

inline open_request(request) {
  unanswered = unanswered + (is_open[request] -> 0 : 1); is_open[request] = true
}

inline close_request(request) {
  unanswered = unanswered - (is_open[request] -> 1 : 0); is_open[request] = false
}
