/*
 * What a protocol exported by Teapot Workbench asks of the system that runs it, after the Tempest
 * interface of Reinhardt, "Mechanisms for Distributed Shared Memory".
 *
 * The system keeps a tp_block for each controller and block, made by tp_init. For each event it
 * fills in a tp_context and calls tp_dispatch. Afterwards, if state_changed is set, it offers the
 * block's deferred events again, oldest first; and if a tp_wake_up could not perform its access, it
 * raises the fault again.
 */
#ifndef TEAPOT_TEMPEST_H
#define TEAPOT_TEMPEST_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Caches are numbered from 0. A separate directory is TP_NODES. */
#ifndef TP_NODES
#define TP_NODES 32
#endif
/* A protocol that declares kinds of controller defines TP_KINDS. Those controllers are numbered after the caches. */
#ifdef TP_KINDS
#define TP_HIGHEST_NODE (TP_KINDS * TP_NODES)
#else
#define TP_HIGHEST_NODE TP_NODES
#endif
#define TP_NO_NODE (-1)
#define TP_MY_ROW (-2)
#define TP_MY_COLUMN (-3)

enum { TP_TAG_INVALID, TP_TAG_BUSY, TP_TAG_READ_ONLY, TP_TAG_WRITABLE };
enum {
  TP_NO_CHANGE, TP_VALIDATE_RW, TP_UPGRADE_RW, TP_VALIDATE_RO, TP_DOWNGRADE_RO,
  TP_INVALIDATE, TP_MARK_BUSY, TP_INVALID_TO_BUSY, TP_BUSY_TO_INVALID
};
enum { TP_BYTES_IN_HAND = 2 }; /* As with_data: pass on the data of the message being handled. */
enum { TP_BUS_INVALIDATE, TP_BUS_READ, TP_BUS_UPDATE };

/* The protocol defines these three types. A message starts with its `event`, and may be copied by assignment. */
typedef struct tp_block tp_block;
typedef struct tp_controller tp_controller; /* The variables that all of a controller's blocks share. */
typedef struct tp_message tp_message;

typedef struct {
  int32_t self, home, home_number, sender;
  tp_block *block;
  const tp_message *message;
  int state_changed;
  void *system; /* For the system's own use. */
  tp_controller *controller; /* Needed only if the protocol has PerController variables. */
} tp_context;

/* The protocol provides these. tp_dispatch returns 0 if the block's state has no handler for the event. */
void tp_init(tp_block *block, int is_home);
int tp_handles(const tp_block *block, int32_t event);
int tp_dispatch(tp_context *c);
extern const char *const tp_event_names[];
extern const int tp_event_count;
void tp_init_controller(tp_controller *controller);

/* The kinds of controller, processors' caches first, ending at a null name. tp_init_kind is tp_init for a kind. */
typedef struct { const char *name, *traits; } tp_kind;
extern const tp_kind tp_kinds[];
void tp_init_kind(tp_block *block, int32_t kind);

/* The virtual networks, if any. A capacity of 0 means no limit. tp_network_of gives -1 for an event that is no message. */
typedef struct { const char *name; int is_ordered, capacity; } tp_network;
extern const tp_network tp_networks[];
extern const int tp_network_count;
extern const int tp_network_of[];

/* The system need provide only the functions that the protocol uses. tp_error does not return. */
void tp_send(tp_context *c, int32_t to, const tp_message *message, int with_data);
void tp_recv_data(tp_context *c, int32_t change);
void tp_access_change(tp_context *c, int32_t change);
int32_t tp_access_tag(tp_context *c);
void tp_enqueue(tp_context *c, int32_t event);
void tp_stall_queue(tp_context *c); /* The event stays at the head of its queue, to be dispatched again later. */
void tp_wake_up(tp_context *c);
void tp_complete_write(tp_context *c);
void tp_stall(tp_context *c);
void tp_answer(tp_context *c, int32_t value);
int32_t tp_access_word(tp_context *c);
int32_t tp_access_value(tp_context *c);
int32_t tp_get_word(tp_context *c, int32_t word);
void tp_set_word(tp_context *c, int32_t word, int32_t value);
void tp_commit_word(tp_context *c, int32_t word, int32_t value);
int32_t tp_was_used(tp_context *c);
int32_t tp_choose(tp_context *c, int32_t count);
int32_t tp_predicted(tp_context *c, int32_t event, int32_t confidence);
void tp_speculate(tp_context *c, int32_t event, int32_t sender);
void tp_wasted(tp_context *c);
void tp_spend(tp_context *c, int32_t cycles);
void tp_trap(tp_context *c, int32_t cycles, int32_t locked_cycles);
void tp_hold_entries(tp_context *c, int32_t count);
void tp_hold_wide_entry(tp_context *c);
void tp_print(tp_context *c, const char *format, ...);
void tp_error(tp_context *c, const char *format, ...);

/* Each comes just before a tp_send, which then goes off as a timer, joins a bulk transfer, or is
 * one operation with the tp_access_change that follows it. */
void tp_delay(tp_context *c, int32_t cycles);
void tp_bulk(tp_context *c);
void tp_join(tp_context *c);

/* On a bus. tp_broadcast runs the other caches' handlers before it returns. */
void tp_broadcast(tp_context *c, int transfer, const tp_message *message);
void tp_supply(tp_context *c);
void tp_assert_shared(tp_context *c);
int32_t tp_shared_line(tp_context *c);
void tp_write_back(tp_context *c);
void tp_write_through(tp_context *c);
void tp_look_again(tp_context *c);
int32_t tp_is_second_look(tp_context *c);

typedef struct { uint32_t words[TP_HIGHEST_NODE / 32 + 1]; } tp_nodeset;

static inline int32_t tp_contains(tp_nodeset set, int32_t n) { return n >= 0 && (set.words[n / 32] >> n % 32 & 1); }
static inline void tp_add(tp_nodeset *set, int32_t n) { set->words[n / 32] |= 1u << n % 32; }
static inline void tp_remove(tp_nodeset *set, int32_t n) { if (n >= 0) set->words[n / 32] &= ~(1u << n % 32); }

static inline int32_t tp_count(tp_nodeset set) {
  int32_t count = 0;
  for (int32_t n = 0; n <= TP_HIGHEST_NODE; n++) count += tp_contains(set, n);
  return count;
}

static inline int tp_take_lowest(tp_nodeset *set, int32_t *taken) {
  for (int32_t n = 0; n <= TP_HIGHEST_NODE; n++) {
    if (tp_contains(*set, n)) return tp_remove(set, *taken = n), 1;
  }
  return 0;
}

static inline tp_nodeset tp_all_nodes(void) {
  tp_nodeset set = {{0}};
  for (int32_t n = 0; n < TP_NODES; n++) tp_add(&set, n);
  return set;
}

static inline int32_t tp_within(tp_context *c, int32_t value, int32_t low, int32_t high) {
  if (value < low || value > high) tp_error(c, "%d is outside %d..%d.", value, low, high);
  return value;
}

#ifdef TP_KINDS
/* The system provides these too: the controller of a kind that serves n for this block, all of a kind, n's node. */
int32_t tp_serving(tp_context *c, int32_t kind, int32_t n);
tp_nodeset tp_all(tp_context *c, int32_t kind);
int32_t tp_node_number(tp_context *c, int32_t n);
#else
static inline int32_t tp_node_number(tp_context *c, int32_t n) { return n == TP_NODES ? c->home_number : n; }
#endif

#endif
