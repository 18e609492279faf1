/* A plugin with one fault that only C allows, chosen with -D. */
#include <stddef.h>

#include "nodekin_plugin.h"

uint32_t defined_nowhere(void);

static uint32_t fill_row(const void *state, const NodekinGraph *graph, uint32_t node, NodekinRow *row,
                         NodekinMessage *message) {
    (void)state, (void)graph, (void)message;
    row->nodes[0] = row->nodes[1] = node;
    row->scores[0] = row->scores[1] = 1;
    row->count = 1;
#if defined(OUT_OF_RANGE)
    row->nodes[0] = 4000000000u;
#elif defined(TOO_MANY)
    row->count = graph->nodes + 1;
#elif defined(TWICE)
    row->count = 2;
#elif defined(STATUS)
    return 77;
#elif defined(UNRESOLVED)
    return defined_nowhere();
#endif
    return NODEKIN_OK;
}

static NodekinIndex faulty = {.size = sizeof faulty, .name = NODEKIN_TEXT("faulty"), .row = fill_row};
static const NodekinIndex *const indices[] = {&faulty};
static NodekinLibrary library = {NODEKIN_MAJOR, NODEKIN_MINOR, sizeof library, NODEKIN_TEXT("0"), indices, 1};

#if defined(NO_ENTRY)
#define nodekin_plugin something_else
#endif

const NodekinLibrary *nodekin_plugin(void) {
#if defined(MAJOR)
    library.major += 1;
#elif defined(LATER_MINOR)
    library.minor += 1;
    library.size += 64;
    faulty.size += 64;
#elif defined(FIRST_MINOR)
    /* Version 1.0's descriptor ends before `sparse_product`, so whatever lies there must not be called. */
    library.minor = 0;
    faulty.size = 112;
    faulty.sparse_product = (NodekinSparseProductFunction)1;
#elif defined(SHORT_LIBRARY)
    library.size = 16;
#elif defined(SHORT_INDEX)
    faulty.size = 24;
#elif defined(NO_FUNCTION)
    faulty.row = NULL;
#elif defined(NULL_LIBRARY)
    return NULL;
#endif
    return &library;
}
