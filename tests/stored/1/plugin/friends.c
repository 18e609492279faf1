/* An index in plain C: friends, and friends of friends, S = A + w·A².
 *
 *   cc -O2 -shared -fPIC -I crates/plugin/include crates/plugin/examples/friends.c -o libfriends.so
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "nodekin_plugin.h"

static uint32_t prepare(const NodekinGraph *graph, const double *values, void **state, NodekinMessage *message) {
    (void)graph;
    double *worth = malloc(sizeof *worth);
    if (!worth) {
        snprintf((char *)message->text, sizeof message->text, "out of memory");
        return NODEKIN_FAILED;
    }
    *worth = values[0];
    *state = worth;
    return NODEKIN_OK;
}

/* A node's slot is its place in the list, counted from 1. */
static void add(NodekinRow *row, uint32_t node, double amount) {
    if (row->slots[node] == 0) {
        row->nodes[row->count] = node;
        row->scores[row->count] = 0;
        row->slots[node] = (uint32_t)++row->count;
    }
    row->scores[row->slots[node] - 1] += amount;
}

static uint32_t fill_row(const void *state, const NodekinGraph *graph, uint32_t node, NodekinRow *row,
                         NodekinMessage *message) {
    (void)message;
    const NodekinAdjacency a = graph->forward;
    for (uint64_t i = a.offsets[node]; i < a.offsets[node + 1]; i++) {
        uint32_t middle = a.targets[i];
        add(row, middle, 1);
        for (uint64_t j = a.offsets[middle]; j < a.offsets[middle + 1]; j++)
            add(row, a.targets[j], *(const double *)state);
    }
    return NODEKIN_OK;
}

static const NodekinParameter parameters[] = {{
    .name = NODEKIN_TEXT("w"),
    .help = NODEKIN_TEXT("the worth of a friend's friend"),
    .kind = NODEKIN_REAL,
    .min = 0,
    .max = INFINITY,
    .default_value = 0.25,
}};

static const NodekinIndex friends = {
    .size = sizeof friends,
    .name = NODEKIN_TEXT("friends"),
    .summary = NODEKIN_TEXT("A + w*A^2"),
    .parameters = parameters,
    .parameter_count = 1,
    .prepare = prepare,
    .destroy = free,
    .row = fill_row,
};

static const NodekinIndex *const indices[] = {&friends};

const NodekinLibrary *nodekin_plugin(void) {
    static const NodekinLibrary library = {
        NODEKIN_MAJOR, NODEKIN_MINOR, sizeof library, NODEKIN_TEXT("1.0"), indices, 1,
    };
    return &library;
}
