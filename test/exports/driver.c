/* A system for an exported directory protocol: caches of one frame, atomic timing. It reads
   `NODE r|w HEX` lines, and prints each message as it arrives, as `teapot run --log` does. */
#include <stdarg.h>
#include <stdio.h>
#include PROTOCOL

#define BLOCKS 16
#define QUEUE 64
enum { RD_FAULT, WR_FAULT, WR_RO_FAULT, EVICT };

typedef struct { tp_message message; int block, from, to; } Event;
typedef struct { tp_block block; int tag, stalled, writes, deferred_count; Event deferred[QUEUE]; } Entry;

static Entry entries[BLOCKS][TP_NODES + 1];
static Event network[QUEUE * QUEUE], in_hand;
static unsigned first, last;
static int is_deferring, must_refault;

static int home_of(int block) { return SEPARATE_DIRECTORY ? TP_NODES : block % TP_NODES; }
static int number_of(int node, int block) { return node == TP_NODES ? block % TP_NODES : node; }
static int allows(const Entry *e) { return e->tag >= (e->writes ? TP_TAG_WRITABLE : TP_TAG_READ_ONLY); }
static Event raised(int event, int block, int node) { return (Event){{.event = event}, block, home_of(block), node}; }

static Event fault(int block, int node) {
  const Entry *e = &entries[block][node];
  return raised(!e->writes ? RD_FAULT : e->tag == TP_TAG_READ_ONLY ? WR_RO_FAULT : WR_FAULT, block, node);
}

void tp_send(tp_context *c, int32_t to, const tp_message *message, int with_data) {
  network[last++ % (QUEUE * QUEUE)] = (Event){*message, in_hand.block, c->self, to};
}

void tp_access_change(tp_context *c, int32_t change) {
  static const int to[] = {-1, 3, 3, 2, 2, 0, 1, 1, 0};
  if (change != TP_NO_CHANGE) ((Entry *)c->system)->tag = to[change];
}

void tp_recv_data(tp_context *c, int32_t change) { tp_access_change(c, change); }
int32_t tp_access_tag(tp_context *c) { return ((Entry *)c->system)->tag; }
void tp_enqueue(tp_context *c, int32_t event) { is_deferring = 1; }

void tp_wake_up(tp_context *c) {
  Entry *e = c->system;
  must_refault = e->stalled = e->stalled && !allows(e);
}

void tp_error(tp_context *c, const char *format, ...) {
  fprintf(stderr, "%s\n", format);
  exit(1);
}

/* Says whether the state changed. */
static int offer(Event event) {
  Entry *e = &entries[event.block][event.to];
  tp_context c = {event.to, home_of(event.block), event.block % TP_NODES, event.from, &e->block, &event.message, 0, e};
  in_hand = event;
  is_deferring = 0;
  if (!tp_dispatch(&c)) tp_error(&c, "unhandled");
  return c.state_changed;
}

static void step(Event event) {
  Entry *e = &entries[event.block][event.to];
  int changed = offer(event);
  if (is_deferring) e->deferred[e->deferred_count++] = event;
  while (changed) {
    changed = 0;
    for (int at = 0; at < e->deferred_count && !changed;) {
      changed = offer(e->deferred[at]);
      if (is_deferring) at++;
      else memmove(&e->deferred[at], &e->deferred[at + 1], (--e->deferred_count - at) * sizeof event);
    }
  }
  if (must_refault) must_refault = 0, step(fault(event.block, event.to));
}

int main(void) {
  for (int block = 0; block < BLOCKS; block++) {
    for (int node = 0; node <= TP_NODES; node++) tp_init(&entries[block][node].block, node == home_of(block));
    entries[block][home_of(block)].tag = TP_TAG_WRITABLE;
  }
  printf("node,role,block,sender,type\n");
  int node;
  char operation;
  unsigned address;
  while (scanf("%d %c %x", &node, &operation, &address) == 3) {
    int block = address / 4096;
    Entry *e = &entries[block][node];
    e->writes = operation == 'w';
    if (allows(e)) continue;
    for (int victim = 0; victim < BLOCKS && node != home_of(block); victim++) {
      int holds_frame = entries[victim][node].tag != TP_TAG_INVALID && node != home_of(victim);
      if (victim != block && holds_frame) step(raised(EVICT, victim, node));
    }
    e->stalled = 1;
    step(fault(block, node));
    while (first != last) {
      Event m = network[first++ % (QUEUE * QUEUE)];
      const char *role = m.to == home_of(m.block) ? "directory" : "cache";
      printf("%d,%s,0x%x,%d,%s\n", number_of(m.to, m.block), role, m.block * 4096, number_of(m.from, m.block), tp_event_names[m.message.event]);
      step(m);
    }
  }
  return 0;
}
