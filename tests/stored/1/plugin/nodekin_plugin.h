/* The ABI of a nodekin plugin; docs/plugins.md has its rules.
 * Generated from abi.rs by `cargo xtask generate`. Do not edit. */

#pragma once

#include <stdint.h>

// Host and plugin must have the same major version.
#define NODEKIN_MAJOR 1

// A minor version only appends fields to the structs that carry their size, or adds flags.
#define NODEKIN_MINOR 0

// Status: all is well.
#define NODEKIN_OK 0

// Status: the graph or a setting does not suit the index. The user sees the message, and exit code 2.
#define NODEKIN_REFUSED 1

// Status: anything else went wrong. The user sees the message, and exit code 1.
#define NODEKIN_FAILED 2

// Index flag: it has a form for weighted graphs.
#define NODEKIN_WEIGHTS 1

// Index flag: it has a form for directed graphs.
#define NODEKIN_DIRECTIONS 2

// Index flag: on a directed graph S is not symmetric, and turning the arrows round transposes it.
#define NODEKIN_ONE_WAY 4

// Index flag: it copes with negative weights.
#define NODEKIN_SIGNS 8

// Index flag: it looks past two steps.
#define NODEKIN_GLOBAL 16

// Parameter kind: a finite number.
#define NODEKIN_REAL 0

// Parameter kind: a whole number.
#define NODEKIN_INTEGER 1

// Parameter kind: 0 for false, 1 for true.
#define NODEKIN_FLAG 2

// Open end: `min` itself is not allowed.
#define NODEKIN_OPEN_MIN 1

// Open end: `max` itself is not allowed.
#define NODEKIN_OPEN_MAX 2

// The bytes in a message.
#define NODEKIN_MESSAGE_SIZE 1024

// UTF-8 text, with no terminator.
typedef struct NodekinText {
  const uint8_t *data;
  uint64_t length;
} NodekinText;

typedef struct NodekinParameter {
  struct NodekinText name;
  struct NodekinText help;
  uint32_t kind;
  uint32_t open_ends;
  double min;
  double max;
  // NaN if the index works a value out itself; it is then given NaN.
  double default_value;
} NodekinParameter;

// Node u's neighbours are `targets[offsets[u]]` up to `targets[offsets[u + 1]]`, rising.
typedef struct NodekinAdjacency {
  const uint64_t *offsets;
  const uint32_t *targets;
  // Beside the targets; null if the graph has no weights.
  const double *weights;
} NodekinAdjacency;

// The graph, lent by the host from `prepare` until `destroy`.
typedef struct NodekinGraph {
  // The size of this struct, as the host was compiled.
  uint64_t size;
  uint64_t nodes;
  // 0 or 1. An undirected graph has each edge in both of its ends' rows.
  uint64_t directed;
  // A: each node's successors.
  struct NodekinAdjacency forward;
  // The transpose of A: each node's predecessors.
  struct NodekinAdjacency backward;
  // The host's own.
  const void *host;
  // Writes A·X over `out`, or with the transpose of A if `backward` is 1. The blocks must not overlap.
  uint32_t (*multiply)(const struct NodekinGraph *graph, uint32_t backward, const double *x, uint64_t width, double *out);
  // Tells the user one line, such as the value chosen for a parameter.
  void (*note)(const struct NodekinGraph *graph, struct NodekinText text);
} NodekinGraph;

// Room for the reason of a status other than OK: UTF-8, ended by a zero byte.
typedef struct NodekinMessage {
  uint8_t text[NODEKIN_MESSAGE_SIZE];
} NodekinMessage;

typedef uint32_t (*NodekinCheckFunction)(const struct NodekinGraph *graph,
                                         const double *values,
                                         struct NodekinMessage *message);

typedef uint32_t (*NodekinPrepareFunction)(const struct NodekinGraph *graph,
                                           const double *values,
                                           void **state,
                                           struct NodekinMessage *message);

typedef void (*NodekinDestroyFunction)(void *state);

typedef uint32_t (*NodekinLocalFunction)(const void *state,
                                         uint64_t count,
                                         const double *common,
                                         const double *kx,
                                         const double *ky,
                                         double *scores,
                                         struct NodekinMessage *message);

// Room for one row of S. Each array has a place for every node.
typedef struct NodekinRow {
  // The nodes listed so far, in any order, each at most once.
  uint32_t *nodes;
  double *scores;
  // 0 at first.
  uint64_t count;
  // Scratch for finding a node in the list: zero at first. The host clears the listed nodes' slots.
  uint32_t *slots;
} NodekinRow;

typedef uint32_t (*NodekinRowFunction)(const void *state,
                                       const struct NodekinGraph *graph,
                                       uint32_t node,
                                       struct NodekinRow *row,
                                       struct NodekinMessage *message);

// A block with a row of `width` numbers for each node, row after row.
typedef struct NodekinColumns {
  const double *values;
  uint64_t width;
  // Each run of this many columns is one vote: a node's error counts against its largest score in the run.
  uint64_t group;
} NodekinColumns;

typedef uint32_t (*NodekinProductFunction)(const void *state,
                                           const struct NodekinGraph *graph,
                                           const struct NodekinColumns *x,
                                           double *out,
                                           struct NodekinMessage *message);

// One index. It needs `local`, `row` or `product`; any other function may be null.
//
// `local`, `row` and `product` may be called on many threads at once, and must not change `state`.
typedef struct NodekinIndex {
  // The size of this struct, as the plugin was compiled.
  uint64_t size;
  struct NodekinText name;
  struct NodekinText summary;
  uint64_t flags;
  const struct NodekinParameter *parameters;
  uint64_t parameter_count;
  // Refuses cheaply what `prepare` would refuse.
  NodekinCheckFunction check;
  // Makes the state for one graph. `values` has a number for each parameter, in their order.
  NodekinPrepareFunction prepare;
  // Frees what `prepare` made, if that succeeded.
  NodekinDestroyFunction destroy;
  // Scores `count` pairs from their common neighbours and their two degrees.
  NodekinLocalFunction local;
  // Lists s(x, node) for every x where it is not 0.
  NodekinRowFunction row;
  // Writes S·X into `out`, which is zero at first.
  NodekinProductFunction product;
} NodekinIndex;

// What the entry point `nodekin_plugin` returns. It, and all it points to, must live for ever.
typedef struct NodekinLibrary {
  uint32_t major;
  uint32_t minor;
  // The size of this struct, as the plugin was compiled.
  uint64_t size;
  // The plugin's own version, which goes into the results.
  struct NodekinText version;
  const struct NodekinIndex *const *indices;
  uint64_t index_count;
} NodekinLibrary;

/* The text of a string literal. */
#define NODEKIN_TEXT(literal) {(const uint8_t *)"" literal, sizeof(literal) - 1}

/* The one function that a plugin exports. */
#ifdef __cplusplus
extern "C"
#endif
#ifdef _WIN32
__declspec(dllexport)
#else
__attribute__((visibility("default")))
#endif
const NodekinLibrary *nodekin_plugin(void);
